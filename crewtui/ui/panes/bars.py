"""The single lines around the panes: the headline, the tabs, the status and the key hints."""

from collections.abc import Sequence
from time import monotonic

from rich.style import Style

from crewtui.text import counted, money
from crewtui.ui.actions import ACTIONS, PLACES, key_of
from crewtui.ui.draw.canvas import hint_line
from crewtui.ui.draw.lines import Line, joined, length, span, spread
from crewtui.ui.draw.theme import Ink
from crewtui.ui.state.pointer import Pointer
from crewtui.ui.state.session import Run, Session
from crewtui.ui.state.wording import proof_text
from crewtui.workspace.assembly import MOST_LEGS, assemble

STAGES = ("duties", "pairings", "partition")
SPINNER = "⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏"
DOING = {"repair": "repairing", "improve": "improving", "restart": "solving"}


def headline(session: Session, ink: Ink, width: int) -> Line:
    workspace, state = session.workspace, session.state
    name = workspace.name + ("*" if workspace.unsaved else "")
    rules = state.saved_rules.name + ("*" if state.profile != state.saved_rules.profile else "")
    left = [span(" crewtui ", ink.badge), span(f" {name}", ink.strong), span(f" · {rules}", ink.muted)]
    figures = joined(_figures(session, ink), span(" · ", ink.muted), width - min(length(left), 36) - 3)
    return spread(left, [*figures, span(" ")], width)


def _figures(session: Session, ink: Ink) -> list[Line]:
    state, lineup = session.state, session.lineup
    if state.previous is None:
        return [[span("solving…" if session.run else "no plan", ink.muted)]]
    if state.stale:
        return [[span("plan out of date", ink.accent)], [span(f"was {money(lineup.cost)}", ink.muted)]]
    if plan := state.current_plan:
        verdict = span(proof_text(plan), ink.good if plan.status == "optimal" else ink.text)
    else:
        verdict = span(counted(len(lineup.faults), "fault"), ink.bad) if lineup.faults else span("legal", ink.good)
    legs = len(state.timetable) - len(state.retracted)
    return [
        [span("opened plan, cost " if state.review else "cost ", ink.muted), span(money(lineup.cost), ink.strong)],
        [verdict],
        [span(f"{legs - len(lineup.uncovered):,}/{legs:,} legs", ink.bad if lineup.uncovered else ink.text)],
        [span(counted(len(lineup.pairings), "pairing"))],
        [span(counted(lineup.crew_days, "crew day"))],
    ]


def tabs(titles: Sequence[str], current: str, maximised: bool, ink: Ink) -> Line:
    line = [span(" ")]
    for number, title in enumerate(titles, 1):
        style = ink.title + ink.cursor if title == current else ink.muted
        line.append(span(f" {number} {title} ", style + Style(meta={"key": str(number)})))
    return [
        *line,
        span("  "),
        *hint_line([(ACTIONS["maximise"].key, key_of("maximise"), "All panes")] * maximised, ink),
    ]


def status(session: Session, pointer: Pointer, ink: Ink, width: int) -> Line:
    if session.run and not pointer.selection:
        return _progress(session.run, ink)
    if pointer.selection:
        return _selection(session, pointer, ink)
    text, tone = session.outcome
    if tone == "error":
        return [span(" × ", ink.bad), span(text.partition("\n")[0], ink.bad)]
    if session.changes.newly_uncovered or session.lineup.faults:
        return [span(" ! ", ink.key), span(text)]
    return [span(" ✓ ", ink.good), span(text)] if text else []


def _progress(run: Run, ink: Ink) -> Line:
    seconds = monotonic() - run.started
    doing = "stopping" if run.stopping else DOING[run.mode]
    line = [span(f" {SPINNER[int(seconds * 5) % len(SPINNER)]} {doing} {seconds:.0f} s  ", ink.accent)]
    if run.stage not in STAGES:  # setting up: a narrow screen needs the room to say that the kernels are compiling
        return [*line, span(run.message or run.label)]
    reached = STAGES.index(run.stage)
    for number, stage in enumerate(STAGES):
        mark, style = (
            ("✓", ink.good) if number < reached else ("▸", ink.strong) if number == reached else ("·", ink.muted)
        )
        line.append(span(f"{mark} {stage}  ", style))
    return [*line, span(run.message or run.label, ink.muted)]


def _selection(session: Session, pointer: Pointer, ink: Ink) -> Line:
    legs, state = pointer.selected, session.state
    line = [span(f" {counted(len(legs), 'leg')} selected", ink.accent)]
    if not 1 < len(legs) <= MOST_LEGS or any(leg.id in state.retracted for leg in legs):
        return line
    verdict = assemble(legs, state.timetable, state.profile).verdict
    line.append(span(" · as one pairing: ", ink.muted))
    if verdict.faults:
        return [*line, span(f"not legal: {verdict.faults[0].message}", ink.bad)]
    return [*line, span(f"legal, cost {money(verdict.price.cost)}", ink.good)]


def key_hints(session: Session, pointer: Pointer, places: Sequence[str], ink: Ink, width: int) -> Line:
    """The actions that matter most here and now, with help and quit always at the right."""
    lineup, changes = session.lineup, session.changes
    relevant = {
        "stop": session.run is not None,
        "next_change": bool(changes.added or changes.newly_uncovered or lineup.faults),
        "explain": pointer.leg_id in lineup.uncovered,
        "build_pairing": bool(pointer.selection),
        "solve": session.run is None,
        "compare": session.state.review is not None,
    }
    offered = [a for name, a in ACTIONS.items() if a.hint and PLACES[name] in places and relevant.get(name, True)]
    restoring = pointer.leg_id in session.state.retracted and not pointer.selection
    hints = [
        (action.key, key_of(action.name), "Restore" if restoring and action.name == "retract" else action.label)
        for action in sorted(offered, key=lambda action: action.hint)
    ]
    always = ("palette", "show_help", "leave")[width < 110 :]
    right = hint_line([(ACTIONS[name].key, key_of(name), ACTIONS[name].label) for name in always], ink)
    return spread([span(" "), *hint_line(hints, ink, width - length(right) - 4)], [*right, span(" ")], width)
