"""`crewtui solve`: solve or repair, and print the plan."""

from argparse import Namespace
from collections.abc import Callable
from dataclasses import replace
from math import inf
from pathlib import Path
from time import monotonic
from typing import Any

from crewtui.cli import console
from crewtui.cli.inputs import Inputs, check_outputs, is_input, is_same_file, load, load_plan, outlines_of
from crewtui.cli.names import names_of
from crewtui.cli.watch import Watch
from crewtui.files.disk import format_ending, require_writable
from crewtui.files.exports import FORMATS, export, headline, plan_text
from crewtui.files.notices import FORMS, write_notice
from crewtui.files.plans import json_text, number, plan_json
from crewtui.files.stored_plan import freeze_of, matched
from crewtui.files.workspaces import ENDING, is_workspace, read_workspace, write_workspace
from crewtui.text import counted, money, some
from crewtui.workspace import Review, State
from crewtui.workspace.lineup import Changes, Lineup
from crewtui.workspace.replacements import Comparison, Snapshot
from crewtui.workspace.report.heading import Names
from models.domain.errors import InputError
from models.domain.plan import Outline, Pairing, Plan
from models.domain.progress import Progress
from models.domain.schedule import Schedule
from models.evaluate.check import check
from models.evaluate.moments import freeze_text
from models.solve import solve

# Seconds kept back from the time limit for printing: a fixed part, and a part for each leg and each form written.
PRINTING, PRINTING_A_LEG, WORKBOOK_A_LEG = 0.05, 4e-5, 3e-4
MOST_PRINTING = 0.25  # of the time limit: a plan that is a little late is of more use than an empty one
WINDING_UP = 0.02  # the share of the time limit kept for the solver to return its plan


def _printing_time(arguments: Namespace, legs: int) -> float:
    forms = [WORKBOOK_A_LEG if path.lower().endswith(".xlsx") else PRINTING_A_LEG for path in ["", *arguments.output]]
    return PRINTING * len(forms) + legs * sum(forms)


def _known_part(outline: Outline, schedule: Schedule) -> Pairing | None:
    """A plan's file does not keep the legs that have left the schedule."""
    duties = tuple(filter(None, (tuple(one for one in duty if one.id in schedule.by_id) for duty in outline.duties)))
    return Outline(outline.base, duties).resolve(schedule) if duties else None


def _lineup_before(previous: tuple[Outline, ...], inputs: Inputs) -> Lineup:
    """The old plan with its retracted legs, and with the old times of a new version's legs."""
    if inputs.version and not inputs.version.is_same and inputs.state.plan and not inputs.state.review:
        return Lineup.of(inputs.state.plan)
    report = check(previous, inputs.before, inputs.profile, freeze=inputs.now)
    found = (one or _known_part(outline, inputs.before) for outline, one in zip(previous, report.pairings, strict=True))
    pairings = tuple(pairing and pairing.canonical() for pairing in found)
    return Lineup.of(Review("", previous, replace(report, pairings=pairings)))


def changes_json(before: Lineup, after: Lineup) -> dict[str, Any]:
    """A pairing with new times is among both the removed and the added. A stranded crew is never added."""
    changes = Changes.between(before, after)
    added = [place for place in changes.added if not after.stranding(place)]
    return {
        "kept": len(after.priced) - len(added),
        "removed": [place + 1 for place in changes.removed],
        "added": [place + 1 for place in added],
        "removed_names": [before.names[place] for place in changes.removed],
        "added_names": [after.names[place] for place in added],
        "cost": number(changes.cost),
        "newly_uncovered": list(changes.newly_uncovered),
    }


def _changes_text(change: dict[str, Any], plan: Plan) -> str:
    removed, added = change["removed_names"], change["added_names"]
    retimed, stranded = set(removed) & set(added), [crew.name for crew in plan.stranded]
    kinds = {
        "removed": [name for name in removed if name not in retimed and name not in stranded],
        "added": [name for name in added if name not in retimed],
        "retimed or altered": [name for name in added if name in retimed],
        "stranded": stranded,
    }
    parts = [f"{counted(change['kept'], 'pairing')} kept"]
    for kind, names in kinds.items():
        if names or kind in ("removed", "added"):
            parts.append(f"{len(names):,} {kind}" + (f" ({some(names, 10)})" if names else ""))
    left = f"; newly uncovered: {some(change['newly_uncovered'], 10)}" if change["newly_uncovered"] else ""
    return f"Changes: {', '.join(parts)}, cost {money(change['cost'], signed=True)}{left}"


def _check_options(arguments: Namespace) -> None:
    check_outputs(arguments, (*FORMATS, ENDING))
    source, on_workspace = arguments.previous, is_workspace(arguments.files[0])
    needing = {"--improve": arguments.improve, "--notice": arguments.notice is not None}
    needing["--freeze"] = arguments.freeze is not None and not on_workspace
    if source is None and (option := next((name for name, is_given in needing.items() if is_given), None)):
        raise InputError(f"{option} needs a plan to start from; name it with --from")
    if arguments.carry_in and (on_workspace or source is None or not is_workspace(source) or arguments.freeze is None):
        raise InputError("--carry-in needs the new month's flights, --from with the last one's workspace, and --freeze")
    if (notice := arguments.notice) is not None:
        format_ending(notice, FORMS)
        require_writable(notice)
        if is_input(notice, arguments) or any(is_same_file(notice, path) for path in (source, *arguments.output)):
            raise InputError(f"{notice}: the notice would replace another file of this command; give it another name")


def _read(arguments: Namespace) -> tuple[Inputs, tuple[Outline, ...] | None]:
    """The problem, and the plan that it starts from."""
    if (source := arguments.previous) is None or (is_same_file(source, arguments.files[0]) and is_workspace(source)):
        inputs = load(arguments, to_solve=True)
        is_needed = source is not None or inputs.now is not None or inputs.plan is not None
        return inputs, outlines_of(inputs.state, arguments.files[0]) if is_needed else None
    if is_workspace(arguments.files[0]) or not is_workspace(source):
        previous, inputs = load_plan(source), load(arguments, to_solve=True)
        if arguments.freeze is None and inputs.now is None:  # the past does not come free by being left unsaid
            now = freeze_of(previous, inputs.schedule, inputs.profile)
            inputs = replace(inputs, state=replace(inputs.state, now=now))
        return inputs, matched(previous, inputs.before)
    work = read_workspace(source, to_solve=True)
    outlines_of(work, source)  # before the notes on what was read
    inputs = load(arguments, to_solve=True, work=work)
    return inputs, outlines_of(inputs.state, source)


def run(arguments: Namespace) -> int:
    _check_options(arguments)
    inputs, previous = _read(arguments)
    schedule, profile, limit = inputs.schedule, inputs.profile, arguments.time_limit
    printing = min(_printing_time(arguments, len(schedule)), MOST_PRINTING * (limit or inf))
    deadline = arguments.started + (limit or inf) - printing

    def solver(progress: Callable[[Progress], None], stop: Callable[[], bool]) -> Plan:
        return solve(
            schedule,
            profile,
            engine=arguments.engine,
            time_limit=limit and max(0.0, deadline - WINDING_UP * limit - monotonic()),
            seed=arguments.seed,
            workers=arguments.workers,
            previous=previous,
            restart=arguments.previous is None,
            improve=arguments.improve or arguments.carry_in,
            freeze=inputs.now,
            last_number=inputs.state.last_number,
            locked=inputs.locked,
            forbidden=inputs.forbidden,
            progress=progress,
            stop=stop,
        )

    plan = Watch(arguments.started, deadline, arguments.quiet).run(solver)
    saved_prices = inputs.state.plan.prices if inputs.state.plan else ""
    plan = replace(plan, seconds=monotonic() - arguments.started, prices=plan.prices or saved_prices)
    state = replace(inputs.state, plan=plan, review=None, stale=False)
    is_repair = previous is not None and arguments.previous is not None
    _deliver(arguments, state, plan, _lineup_before(previous or (), inputs) if is_repair else None)
    return console.INCOMPLETE if plan.uncovered or plan.stranded else console.DONE


def _names(arguments: Namespace) -> Names:
    """The rules may have come with the workspace of --from."""
    source = arguments.previous
    if (
        arguments.profile is None
        and source is not None
        and is_workspace(source)
        and not is_workspace(arguments.files[0])
    ):
        return names_of(Namespace(**vars(arguments) | {"profile": f"of {Path(source).name}"}))
    return names_of(arguments)


def _deliver(arguments: Namespace, state: State, plan: Plan, before: Lineup | None) -> None:
    schedule, profile, after = state.schedule, state.profile, Lineup.of(plan)
    notes = [f"Engine {plan.engine}, {plan.seconds:.1f} s" + (f": {plan.ending}" if plan.ending else "")]
    change, failure, names = before and changes_json(before, after), None, _names(arguments)
    for path in [*arguments.output, *filter(None, [arguments.notice])]:
        try:
            if before and path is arguments.notice:
                write_notice(Comparison(Snapshot(before, state.timetable), after, state), names, path)
            elif Path(path).suffix.lower() == ENDING:
                write_workspace(state, path)
            else:
                export(plan, schedule, profile, path, **names)
            notes.append(f"Wrote {path}")
        except InputError as error:
            failure = error  # the plan is printed in full, so the solve is not lost
    if arguments.json:
        notes += [_changes_text(change, plan)] if change else []
        data = plan_json(plan, schedule, profile, **names)
        console.show_data(json_text(data | ({"changes": change} if change else {})))
    else:
        brief = arguments.output and not failure
        console.show(headline(plan, schedule, profile) + "\n" if brief else plan_text(plan, schedule, profile))
        console.show(_changes_text(change, plan) + "\n" if change else "")
    if state.now is not None:
        notes.insert(0, f"Fixed before {freeze_text(state.now, schedule, profile)}")
    console.tell_all([] if arguments.quiet else notes)
    console.tell_all(f"Warning: {crew.name} is stranded: {crew.reason}" for crew in plan.stranded)
    console.tell_all(f"Advice: {line}" for line in plan.advice)
    if failure:
        raise failure
