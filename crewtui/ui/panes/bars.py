"""The single lines around the panes: the headline, the tabs, the status and the key hints."""

from collections.abc import Mapping, Sequence
from time import monotonic

from rich.style import Style

from crewtui.text import counted, money
from crewtui.ui.actions import ACTIONS, PLACES
from crewtui.ui.draw.canvas import hint_line
from crewtui.ui.draw.lines import Line, joined, length, span, spread
from crewtui.ui.draw.theme import TextStyles
from crewtui.ui.keys import first_key, key_of, pane_title
from crewtui.ui.state.pointer import Pointer
from crewtui.ui.state.rule_rows import group_of, is_overridden
from crewtui.ui.state.session import Session, SolveRun
from crewtui.ui.state.wording import proof_text
from crewtui.workspace.assembly import MOST_SELECTED_LEGS, assemble
from models.rules.entries import FIELDS

STAGES = ("duties", "pairings", "partition")
SPINNER = "⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏"
DOING = {"repair": "repairing", "improve": "improving", "restart": "solving"}


def headline(session: Session, styles: TextStyles, width: int) -> Line:
    workspace, state = session.workspace, session.state
    name = workspace.name + ("*" if workspace.unsaved else "")
    rules = state.saved_rules.name + ("*" if state.profile != state.saved_rules.profile else "")
    left = [span(" crewtui ", styles.badge), span(f" {name}", styles.strong), span(f" · {rules}", styles.muted)]
    figures = joined(_figures(session, styles), span(" · ", styles.muted), width - min(length(left), 36) - 3)
    return spread(left, [*figures, span(" ")], width)


def _figures(session: Session, styles: TextStyles) -> list[Line]:
    state, lineup = session.state, session.lineup
    if state.previous is None:
        return [[span("solving…" if session.run else "no plan", styles.muted)]]
    if state.stale:
        return [[span("plan out of date", styles.accent)], [span(f"was {money(lineup.cost)}", styles.muted)]]
    if plan := state.current_plan:
        verdict = span(proof_text(plan), styles.good if plan.status == "optimal" else styles.text)
    else:
        verdict = (
            span(counted(len(lineup.faults), "fault"), styles.bad) if lineup.faults else span("legal", styles.good)
        )
    legs = session.needs.to_cover(state.retracted)
    return [
        [
            span("opened plan, cost " if state.review else "cost ", styles.muted),
            span(money(lineup.cost), styles.strong),
        ],
        [verdict],
        [span(f"{legs - len(lineup.uncovered):,}/{legs:,} legs", styles.bad if lineup.uncovered else styles.text)],
        [span(counted(len(lineup.pairings), "pairing"))],
        [span(counted(lineup.crew_days, "crew day"))],
    ]


def tabs(titles: Sequence[str], current: str, maximised: bool, styles: TextStyles) -> Line:
    line = [span(" ")]
    for title in titles:
        style = styles.title + styles.cursor if title == current else styles.muted
        line.append(span(f" {pane_title(title)} ", style + Style(meta={"key": first_key(f"show_{title.lower()}")})))
    return [*line, span("  "), *hint_line(_hints({"maximise": "All panes"}) * maximised, styles)]


def _hints(labels: Mapping[str, str]) -> list[tuple[str, str, str]]:
    """For those of these actions that have a key."""
    return [(first_key(name), key_of(name), label) for name, label in labels.items() if first_key(name)]


def status(session: Session, pointer: Pointer, styles: TextStyles, width: int) -> Line:
    if session.run and not pointer.selection:
        return _progress(session.run, styles)
    if pointer.selection:
        return _selection(session, pointer, styles)
    text, tone = session.outcome
    if tone == "error":
        return [span(" × ", styles.bad), span(text.partition("\n")[0], styles.bad)]
    if session.changes.newly_uncovered or session.lineup.faults:
        return [span(" ! ", styles.key), span(text)]
    return [span(" ✓ ", styles.good), span(text)] if text else []


def _progress(run: SolveRun, styles: TextStyles) -> Line:
    seconds = monotonic() - run.started
    doing = "stopping" if run.stopping else DOING[run.mode]
    line = [span(f" {SPINNER[int(seconds * 5) % len(SPINNER)]} {doing} {seconds:.0f} s  ", styles.accent)]
    if run.stage not in STAGES:  # setting up: a narrow screen needs the room to say that the kernels are compiling
        return [*line, span(run.message or run.label)]
    reached = STAGES.index(run.stage)
    for number, stage in enumerate(STAGES):
        mark, style = (
            ("✓", styles.good)
            if number < reached
            else ("▸", styles.strong)
            if number == reached
            else ("·", styles.muted)
        )
        line.append(span(f"{mark} {stage}  ", style))
    return [*line, span(run.message or run.label, styles.muted)]


def _selection(session: Session, pointer: Pointer, styles: TextStyles) -> Line:
    legs, state = pointer.selected if len(pointer.selection) <= MOST_SELECTED_LEGS else [], session.state
    line = [span(f" {counted(len(legs or pointer.selection), 'leg')} selected", styles.accent)]
    if len(legs) < 2 or any(leg.id in state.retracted for leg in legs):
        return line
    verdict = assemble(legs, state.timetable, state.profile).verdict
    line.append(span(" · as one pairing: ", styles.muted))
    if verdict.faults:
        return [*line, span(f"not legal: {verdict.faults[0].message}", styles.bad)]
    return [*line, span(f"legal, cost {money(verdict.pay.cost)}", styles.good)]


def key_hints(
    session: Session, pointer: Pointer, places: Sequence[str], key: str, styles: TextStyles, width: int
) -> Line:
    """The actions that matter most here and now, with help and quit always at the right. `key` is the editor's."""
    lineup, changes = session.lineup, session.changes
    relevant = {
        "stop": session.run is not None,
        "next_change": bool(changes.added or changes.newly_uncovered or lineup.faults),
        "what_changed": bool(changes.pairings),
        "explain": pointer.leg_id in lineup.uncovered,
        "build_pairing": bool(pointer.selection),
        "solve": session.run is None,
        "compare": session.state.review is not None,
        "show_rides": bool(session.needs.ride_only),
        "bill": session.state.previous is not None and bool(session.state.profile.entries()),
        "switch_rule": group_of(key) in FIELDS,
        "inherit_rule": is_overridden(session.state.profile, key),
    }
    offered = [a for name, a in ACTIONS.items() if a.hint and PLACES[name] in places and relevant.get(name, True)]
    restoring = pointer.leg_id in session.state.retracted and not pointer.selection
    labels = ({"retract": "Restore"} if restoring else {}) | ({"lift_rule": "Remove"} if group_of(key) else {})
    hints = _hints({one.name: labels.get(one.name, one.label) for one in sorted(offered, key=lambda one: one.hint)})
    always = ("palette", "show_help", "leave")[width < 110 :]
    right = hint_line(_hints({name: ACTIONS[name].label for name in always}), styles)
    return spread([span(" "), *hint_line(hints, styles, width - length(right) - 4)], [*right, span(" ")], width)
