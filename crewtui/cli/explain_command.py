"""`crewtui explain`: why a leg cannot be covered, and what would let it."""

from argparse import Namespace
from time import monotonic
from typing import Any

from crewtui.cli import console
from crewtui.cli.inputs import check_outputs, deliver, legs_named, load, load_plan
from crewtui.files.plans import json_text
from crewtui.files.stored_plan import freeze_of, matched
from crewtui.text import printable, some
from models.domain.errors import InputError
from models.explain import Cause, Explanation, explain
from models.solve import Pairings, solve

QUICK_SOLVE_LEGS, QUICK_SOLVE_SECONDS = 200, 5.0
SHARE_OF_LIMIT = 0.9


def run(arguments: Namespace) -> int:
    check_outputs(arguments, (".json", ".txt"))
    plan = None if arguments.plan is None else load_plan(arguments.plan)
    inputs = load(arguments, to_solve=True)
    schedule, profile = inputs.schedule, inputs.profile
    leg, *others = legs_named(arguments.id, schedule, "explain")
    if others:
        raise InputError(f"explain: {arguments.id} flies on several days; name one of {some([leg, *others], 7)}")
    freeze = inputs.now if plan is None else freeze_of(plan, schedule, profile)
    hand: dict[str, Any] = {"locked": inputs.locked, "forbidden": inputs.forbidden, "freeze": freeze}

    def time_left() -> float:
        return max(0.0, float(arguments.started + SHARE_OF_LIMIT * arguments.time_limit - monotonic()))

    def ask(pairings: Pairings | None) -> Explanation:
        limit: dict[str, Any] = {"time_limit": time_left()} if arguments.time_limit else {}
        return explain(leg, schedule, profile, pairings, **hand, **limit)

    answer = ask(inputs.state.origin if plan is None else matched(plan, schedule))
    advice: list[str] = []
    # A leg that some pairing can operate may still be crowded out, which only a plan shows.
    if answer.cause is Cause.COVERABLE and plan is None and inputs.plan is None:
        if len(schedule) <= QUICK_SOLVE_LEGS:
            seconds = time_left() / 2 if arguments.time_limit else QUICK_SOLVE_SECONDS
            answer = ask(solve(schedule, profile, time_limit=seconds, **hand))
        else:
            advice = ["", "If a plan leaves it out all the same, name that plan with --plan."]
    forms = {
        ".json": lambda: json_text(answer.to_json(schedule.period)),
        ".txt": lambda: "".join(f"{printable(line)}\n" for line in (*answer.lines, *advice)),
    }
    deliver(arguments, forms, ".txt")
    return console.DONE
