"""`crewtui solve`: solve or repair, and print the plan."""

from argparse import Namespace
from collections.abc import Callable, Sequence
from dataclasses import replace
from math import inf
from time import monotonic
from typing import Any

from crewtui.cli import console
from crewtui.cli.inputs import Inputs, check_outputs, load, load_plan
from crewtui.cli.names import names_of
from crewtui.cli.watch import Watch
from crewtui.files.exports import FORMATS, export, headline, plan_text
from crewtui.files.plans import json_text, number, plan_json
from crewtui.text import counted, money, some
from models.domain.errors import InputError
from models.domain.plan import Outline, Pairing, Plan
from models.domain.progress import Progress
from models.evaluate.check import check
from models.solve import solve

# Seconds kept back from the time limit for printing: a fixed part, and a part for each leg and each form written.
PRINTING, PRINTING_A_LEG, WORKBOOK_A_LEG = 0.05, 4e-5, 3e-4
MOST_PRINTING = 0.25  # of the time limit: a plan that is a little late is of more use than an empty one
WINDING_UP = 0.02  # the share of the time limit kept for the solver to return its plan


def _printing_time(arguments: Namespace, legs: int) -> float:
    forms = [WORKBOOK_A_LEG if path.lower().endswith(".xlsx") else PRINTING_A_LEG for path in ["", *arguments.output]]
    return PRINTING * len(forms) + legs * sum(forms)


def changes(previous: Sequence[Pairing | Outline], plan: Plan, inputs: Inputs) -> dict[str, Any]:
    """How a plan differs from the one it repairs. The old plan is priced with its retracted legs."""
    before = check(previous, inputs.before, inputs.profile)
    old = [pairing and pairing.canonical() for pairing in before.pairings]
    new = [pairing.canonical() for pairing in plan.pairings]
    kept, left_before = set(old) & set(new), set(before.uncovered)
    return {
        "kept": len(kept),
        "removed": [place for place, pairing in enumerate(old, 1) if pairing not in kept],
        "added": [place for place, pairing in enumerate(new, 1) if pairing not in kept],
        "cost": number(plan.cost - before.cost),
        "newly_uncovered": [leg.id for leg in plan.uncovered if leg.id not in left_before],
    }


def _changes_text(change: dict[str, Any]) -> str:
    added = f" ({some((f'P{place}' for place in change['added']), 10)})" if change["added"] else ""
    parts = [f"{counted(change['kept'], 'pairing')} kept", f"{len(change['removed']):,} removed"]
    parts += [f"{len(change['added']):,} added{added}", f"cost {money(change['cost'], signed=True)}"]
    left = f"; newly uncovered: {some(change['newly_uncovered'], 10)}" if change["newly_uncovered"] else ""
    return f"Changes: {', '.join(parts)}{left}"


def run(arguments: Namespace) -> int:
    check_outputs(arguments, FORMATS)
    if arguments.improve and arguments.previous is None:
        raise InputError("--improve needs a plan to start from; name it with --from")
    previous = None if arguments.previous is None else load_plan(arguments.previous)
    inputs = load(arguments, to_solve=True)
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
            improve=arguments.improve,
            locked=inputs.locked,
            forbidden=inputs.forbidden,
            progress=progress,
            stop=stop,
        )

    plan = Watch(arguments.started, deadline, arguments.quiet).run(solver)
    plan = replace(plan, seconds=monotonic() - arguments.started)
    _deliver(arguments, plan, inputs, None if previous is None else changes(previous, plan, inputs))
    return console.INCOMPLETE if plan.uncovered else console.DONE


def _deliver(arguments: Namespace, plan: Plan, inputs: Inputs, change: dict[str, Any] | None) -> None:
    schedule, profile = inputs.schedule, inputs.profile
    notes = [f"Engine {plan.engine}, {plan.seconds:.1f} s" + (f": {plan.ending}" if plan.ending else "")]
    failure = None
    for path in arguments.output:
        try:
            export(plan, schedule, profile, path, **names_of(arguments))
            notes.append(f"Wrote {path}")
        except InputError as error:
            failure = error  # the plan is printed in full, so the solve is not lost
    if arguments.json:
        notes += [_changes_text(change)] if change else []
        data = plan_json(plan, schedule, profile, **names_of(arguments))
        console.show_data(json_text(data | ({"changes": change} if change else {})))
    else:
        brief = arguments.output and not failure
        console.show(headline(plan, schedule, profile) + "\n" if brief else plan_text(plan, schedule, profile))
        console.show(_changes_text(change) + "\n" if change else "")
    console.tell_all([] if arguments.quiet else notes)
    if failure:
        raise failure
