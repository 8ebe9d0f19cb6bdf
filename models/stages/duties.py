"""Stage 1: duty construction (the paper's section 4.1), as a CPMpy model.

The paper gives a duty a 0/1 variable for each leg and day. Here a duty of n legs has n variables, each naming the
leg at that position, and a flag for each that says whether the crew operates it. The paper's numeric constraints
and its heuristics are the profile's rules, in `models/rules/duty.py`.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import combinations, pairwise
from typing import Any

import cpmpy as cp

from models.domain.plan import Duty, Segment
from models.domain.progress import Budget
from models.evaluate.check import is_legal_duty
from models.evaluate.facts import duty_facts
from models.evaluate.problem import Problem
from models.rules import Scope
from models.rules.facts import DutyFacts, LegFacts
from models.rules.limits import Value, negate
from models.stages.symbolic import Picked, SlotModel, all_alike, pick_among


class LegSlot:
    """One position in a duty: which leg is there, and whether it is operated."""

    def __init__(self, model: SlotModel, candidates: Sequence[Segment], used: Value = True) -> None:
        self.candidates = candidates
        self.pick, self.operated = pick_among(candidates), cp.boolvar()
        self.leg = Picked(model, self.pick, [model.problem.listed(segment.leg) for segment in candidates])
        self.departure = model.column(self.pick, [segment.departure for segment in candidates])
        self.arrival = model.column(self.pick, [segment.arrival for segment in candidates])
        self.fleet = model.column(self.pick, [model.fleet(segment.leg) for segment in candidates])
        times = self.departure, self.arrival
        self.facts = LegFacts(self.leg.origin, self.leg.destination, *times, self.operated, used, self.leg)

    def segment(self, pick: int, operated: int) -> Segment:
        return self.candidates[pick]._replace(deadhead=not operated)


def summed_facts(model: SlotModel, slots: Sequence[LegSlot]) -> dict[str, Any]:
    """Flying as the paper has it, a sum of durations. As differences of times it would hardly propagate."""
    return {"flying": sum(slot.operated * slot.leg.block for slot in slots)}


def no_leg_twice(model: SlotModel, slots: Sequence[LegSlot]) -> None:
    """A periodic leg comes round again; a crew may then ride it, but not operate it once more."""
    times: dict[str, set[int]] = defaultdict(set)
    for slot in slots:
        for segment in slot.candidates:
            times[segment.leg.id].add(segment.shift)
    if any(len(shifts) > 1 for shifts in times.values()):
        model.require((a.leg.id != b.leg.id) | ~a.operated | ~b.operated for a, b in combinations(slots, 2))


class DutyModel(SlotModel):
    """The duties of one base's crews that have one of `positions[n]` as their nth leg."""

    def __init__(self, problem: Problem, base: str, positions: Sequence[Sequence[Duty]]) -> None:
        super().__init__(problem)
        self.conditions = problem.sure_conditions(base)
        self.slots = [LegSlot(self, [segment for (segment,) in position]) for position in positions]
        self.plain_home = problem.home(base)
        home = self.home(self.code(base), problem.schedule.clock(base))
        self.duty = DutyFacts(home, [slot.facts for slot in self.slots], **summed_facts(self, self.slots))

        self.local_constraints()
        self.time_constraints()
        self.duty_rules()
        self.leg_rules()
        self.one_fleet()
        self.only_ridden(problem.not_to_operate)
        no_leg_twice(self, self.slots)

    def local_constraints(self) -> None:
        """Each leg leaves from the airport where the one before it landed."""
        self.require(before.leg.destination == after.leg.origin for before, after in pairwise(self.slots))

    def time_constraints(self) -> None:
        """Each connection is long enough, and not too long."""
        for connection in self.duty.connections:
            self.keep(self.conditions[Scope.CONNECTION], connection)

    def duty_rules(self) -> None:
        """Legs, flying and length; and the heuristics: least legs, base to base, the cut-off on the second day."""
        self.keep(self.conditions[Scope.DUTY], self.duty)

    def leg_rules(self) -> None:
        for leg in self.duty.legs:
            self.keep(self.conditions[Scope.LEG], leg)

    def one_fleet(self) -> None:
        self.require(all_alike([(slot.operated, slot.fleet) for slot in self.slots]))

    def only_ridden(self, legs: frozenset[str]) -> None:
        """The legs that need no crew, and those that a locked pairing operates."""
        for slot in self.slots:
            free = self.column(slot.pick, [segment.leg.id not in legs for segment in slot.candidates])
            self.require([free | negate(slot.operated)] if free is not True else [])

    def each(self, take: Callable[[Duty], None], budget: Budget) -> bool:
        """Pass every duty to `take`. False if the budget ended first."""

        def read(values: list[int]) -> None:
            duty = tuple(map(LegSlot.segment, self.slots, values[::2], values[1::2]))
            if not self.algebra.lenient or is_legal_duty(duty_facts(duty, self.plain_home), self.conditions):
                take(duty)

        return self.each_solution([v for slot in self.slots for v in (slot.pick, slot.operated)], read, budget)
