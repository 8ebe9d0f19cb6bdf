"""Stage 2: pairing construction (the paper's section 4.2), as a CPMpy model.

The paper gives a pairing a 0/1 variable for each duty and day. Here a pairing of n duties has n variables, each
naming the duty at that position. The paper's numeric constraints are the profile's rules, in `models/rules/pairing.py`.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import pairwise
from typing import Any

import cpmpy as cp

from models.domain.plan import Duty, Pairing
from models.domain.progress import Budget
from models.evaluate.facts import duty_facts
from models.evaluate.problem import Problem
from models.rules import Scope
from models.rules.facts import DutyFacts, PairingFacts
from models.rules.limits import Value
from models.stages.symbolic import PaddedLegs, Picked, SlotModel, all_alike, pick_among


class PickedDuty(Picked):
    _candidates: Sequence[DutyFacts]

    @cached_property
    def legs(self) -> PaddedLegs:
        """As many slots as the longest candidate has legs."""
        size = max(len(duty.legs) for duty in self._candidates)
        padded = [
            [*duty.legs, *[duty.legs[-1]._replace(operated=False, used=False)] * (size - len(duty.legs))]
            for duty in self._candidates
        ]
        last = Picked(self._model, self._pick, [duty.legs[-1] for duty in self._candidates])
        return PaddedLegs((Picked(self._model, self._pick, slot) for slot in zip(*padded, strict=True)), last)


class PairingModel(SlotModel):
    """The pairings of one base that have one of `positions[n]` as their nth duty."""

    def __init__(self, problem: Problem, base: str, positions: Sequence[Sequence[Duty]]) -> None:
        super().__init__(problem)
        self.base, self.positions, self.conditions = base, positions, problem.sure_conditions(base)
        # Far from base, the limits of a duty depend on the duties before it. The checker then has the last word.
        self.algebra.lenient = bool(problem.far_airports(base))
        self.picks = [pick_among(position) for position in positions]
        plain, home = problem.home(base), self.home(self.code(base), problem.schedule.clock(base))
        self.duties: list[Any] = [
            PickedDuty(self, pick, [duty_facts(duty, plain) for duty in position], home=home, used=True)
            for pick, position in zip(self.picks, positions, strict=True)
        ]
        self.pairing = PairingFacts(self.duties)

        self.local_constraints()
        self.rest_time()
        self.pairing_rules()
        self.unique_legs()
        self.operates_one_fleet()

    def local_constraints(self) -> None:
        """The pairing runs from its base to its base, and each duty starts where the one before it ended."""
        base = self.code(self.base)
        self.require([self.duties[0].origin == base, self.duties[-1].destination == base])
        self.require(before.destination == after.origin for before, after in pairwise(self.duties))

    def rest_time(self) -> None:
        for rest in self.pairing.rests:
            self.keep(self.conditions[Scope.REST], rest)

    def pairing_rules(self) -> None:
        """Days, legs in all, legs in any three, four and five days, and the like."""
        self.keep(self.conditions[Scope.PAIRING], self.pairing)

    def unique_legs(self) -> None:
        """Of the duties that operate a leg, at most one is in the pairing."""
        operating: dict[str, dict[int, set[int]]] = defaultdict(lambda: defaultdict(set))
        shifts: dict[str, set[int]] = defaultdict(set)
        for place, position in enumerate(self.positions):
            for row, duty in enumerate(position):
                for segment in duty:
                    if not segment.deadhead:
                        operating[segment.leg.id][place].add(row)
                        shifts[segment.leg.id].add(segment.shift)
        for leg, places in operating.items():
            # Time alone keeps a pairing from meeting a leg twice in one period.
            if len(places) > 1 and len(shifts[leg]) > 1:
                self.require([cp.sum([self._is_among(place, rows) for place, rows in places.items()]) <= 1])

    def operates_one_fleet(self) -> None:
        """It operates a leg, and all that it operates are of one fleet."""
        fleets = [
            self.column(pick, [next((self.fleet(s.leg) for s in duty if not s.deadhead), "") for duty in position])
            for pick, position in zip(self.picks, self.positions, strict=True)
        ]
        self.require([self.pairing.leg_count >= 1, *all_alike([(fleet != 0, fleet) for fleet in fleets])])

    def _is_among(self, place: int, rows: set[int]) -> Value:
        return self.column(self.picks[place], [row in rows for row in range(len(self.positions[place]))])

    def each(self, take: Callable[[Pairing], None], budget: Budget) -> bool:
        """Pass every pairing to `take`. False if the budget ended first."""

        def read(picks: list[int]) -> None:
            pairing = Pairing(self.base, tuple(position[p] for position, p in zip(self.positions, picks, strict=True)))
            if not (self.algebra.lenient and self.problem.judge(pairing).faults):
                take(pairing)

        return self.each_solution(self.picks, read, budget)
