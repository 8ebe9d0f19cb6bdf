"""The pairings around one leg as a CPMpy model in which every rule may be broken, at a price.

It has a fixed grid of slots, a row for each duty. Spare slots come last and repeat the last real one.
"""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from itertools import chain, combinations, pairwise, product
from math import ceil
from typing import Any, NamedTuple

import cpmpy as cp
from cpmpy.solvers.solver_interface import ExitStatus
from cpmpy.tools.explain import smus

from models.domain.plan import Pairing, Segment
from models.domain.progress import Budget
from models.domain.schedule import DAY, HOUR, Clock, Leg
from models.evaluate.check import readings
from models.evaluate.problem import Problem
from models.explain.nearby import NearbyLegs
from models.rules import Entry, Scope
from models.rules.constraints import Constraint, reads
from models.rules.facts import DutyFacts, PairingFacts
from models.rules.limits import Limit, Value, any_of, negate
from models.rules.trees.tracing import ACCLIMATISATION
from models.stages.algebra import TooLargeError
from models.stages.duties import LegSlot, summed_facts
from models.stages.partition import interruptible
from models.stages.symbolic import PLAIN_SEARCH, PaddedLegs, SlotModel, all_alike, pick_among

FLEETS = "pairing.fleet_groups"
LARGEST_EXCESS = 366 * DAY
WHOLE_VALUE = 10**6  # the price of doubling a limit, or of switching a rule off


class Attempt(NamedTuple):
    """A pairing, and the rules that it breaks. Without a pairing, `proved` says that there is none."""

    pairing: Pairing | None
    broken: frozenset[str]
    proved: bool


class BaseClock(NamedTuple):
    """The clock of whichever base is picked."""

    pick: Value
    clocks: list[Clock]

    def local(self, minute: Value) -> Value:
        if len(set(self.clocks)) == 1:
            return self.clocks[0].local(minute)
        return cp.Element([clock.local(minute) for clock in self.clocks], self.pick)


def _legs_of(row: list[LegSlot]) -> PaddedLegs:
    legs = [slot.facts for slot in row]
    ends = [leg.operated & ~after.used for leg, after in pairwise(legs)]
    return PaddedLegs(legs, legs[-1]._replace(operated=any_of([*ends, legs[-1].operated]), used=True))


class AroundModel(SlotModel):
    def __init__(self, problem: Problem, around: NearbyLegs, leg: Leg, taken: frozenset[str]) -> None:
        super().__init__(problem)
        self.around = around
        self.airports = sorted({segment.leg.destination for segment in around.segments})
        self.goes_far = any(not problem.far_airports(base).isdisjoint(self.airports) for base in around.bases)
        self.rows = min(max(3, around.shortest), 4, len(around.segments))
        self.columns = max(4, self.profile["duty.min_legs"] or 0, ceil(around.shortest / self.rows))
        self.columns = min(self.columns, len(around.segments))
        self.grid = [
            [LegSlot(self, around.segments, cp.boolvar() if column else True) for column in range(self.columns)]
            for _ in range(self.rows)
        ]
        self.base = pick_among(around.bases)
        clock = BaseClock(self.base, [problem.schedule.clock(base) for base in around.bases])
        home = self.home(self.column(self.base, around.bases), clock)
        self.duties = [
            DutyFacts(home, _legs_of(row), cp.boolvar() if number else True, **summed_facts(self, row))
            for number, row in enumerate(self.grid)
        ]
        self.pairing = PairingFacts(self.duties)
        self.keeps: dict[str, Value] = {}
        self.excess: dict[str, Value] = {}
        self.weights: dict[str, int] = {}

        self.spare_slots()
        self.round_trip()
        self.operates(leg, taken | problem.ride_only)
        self.one_fleet()
        self.rules()
        self._solver = self.solver()

    def spare_slots(self) -> None:
        for row in self.grid:
            for before, slot in pairwise(row):
                used = slot.facts.used
                self.require([used | (slot.pick == before.pick), used | ~slot.operated, ~used | before.facts.used])
        for (above, earlier), (row, duty) in pairwise(zip(self.grid, self.duties, strict=True)):
            self.require([~duty.used | earlier.used])
            for original, slot in zip(above, row, strict=True):
                same = (slot.pick == original.pick) & (slot.operated == original.operated)
                self.require([duty.used | (same & (slot.facts.used == original.facts.used))])

    def round_trip(self) -> None:
        """What no change of the rules can lift: the crew is where each leg leaves, when it leaves."""
        base = self.pairing.home.base
        self.require([self.duties[0].origin == base, self.duties[-1].destination == base])
        for row in self.grid:
            for before, slot in pairwise(row):
                meets = (before.leg.destination == slot.leg.origin) & (before.arrival <= slot.departure)
                self.require([~slot.facts.used | meets])
        for rest, duty in zip(self.pairing.rests, self.duties[1:], strict=True):
            self.require([~duty.used | ((rest.airport == duty.origin) & (rest.length >= 0))])

    def operates(self, leg: Leg, taken: frozenset[str]) -> None:
        """The leg, none of the taken legs, and no leg twice."""
        segments = self.around.segments
        slots = [
            (slot, duty.used & slot.operated) for row, duty in zip(self.grid, self.duties, strict=True) for slot in row
        ]
        self.require([cp.any([flies & (slot.pick == segments.index(Segment(leg))) for slot, flies in slots])])
        for slot, _ in slots:
            self.require([~slot.operated | self.column(slot.pick, [s.leg.id not in taken for s in segments])])
        if len({segment.leg.id for segment in segments}) < len(segments):
            self.require((a.leg.id != b.leg.id) | ~one | ~other for (a, one), (b, other) in combinations(slots, 2))

    def one_fleet(self) -> None:
        slots = [slot for row in self.grid for slot in row]
        if alike := list(all_alike([(slot.operated, slot.fleet) for slot in slots])):
            self.require([~self._keeps(FLEETS) | cp.all(alike)])
            # Legs that name no fleet cannot be put in a group.
            self.require(all_alike([(slot.operated, slot.leg.fleet == 0) for slot in slots]))

    def rules(self) -> None:
        for scope, constraints in self.profile.constraints.items():
            for constraint, (thing, used) in product(constraints, self.pairing.things(scope) if constraints else ()):
                with suppress(TooLargeError):  # the checker still judges the pairing that is found
                    limits = self._limits(constraint, thing)
                    self.require(self._loosened(key, limit) | negate(used & limit.when) for key, limit in limits)

    def _limits(self, constraint: Constraint, thing: Any) -> Iterator[tuple[str, Limit]]:
        """Each limit with the key that sets it, which may be an airport's own."""
        airports: dict[str, list[str]] = {}
        for airport in self.airports:
            airports.setdefault(self.profile.key_at(constraint.key, airport), []).append(airport)
        for trees, limit in zip(
            constraint.trace_for(thing).limits, constraint.limits(thing, self.algebra), strict=True
        ):
            # The model does not follow a crew's body clock past the first duty; `_attempt` learns those limits.
            is_first = thing is self.duties[0]
            if self.goes_far and not is_first and reads([trees.actual, trees.bound, trees.when], ACCLIMATISATION):
                self._keeps(constraint.key)
                continue
            for key, places in airports.items():
                here = len(airports) == 1 or any_of(thing.airport == self.code(airport) for airport in places)
                yield key, limit._replace(when=limit.when & here)

    def _keeps(self, key: str) -> Value:
        if key not in self.keeps:
            self.keeps[key] = cp.boolvar()
        return self.keeps[key]

    def _loosened(self, key: str, limit: Limit) -> Value:
        """The limit, moved by its rule's excess. Excesses are weighed as shares of their limits."""
        keeps, operations = self._keeps(key), self.algebra.operations
        within, moved = (operations[name] for name in (("<=", "+") if limit.sense == "most" else (">=", "-")))
        if limit.unit == "truth":
            return limit.actual | ~keeps
        if isinstance(self.profile[key], bool | Entry):
            return within(limit.actual, limit.bound) | ~keeps
        if key not in self.excess:
            self.excess[key] = cp.intvar(0, LARGEST_EXCESS if limit.unit == "minutes" else DAY)
            self.require([keeps == (self.excess[key] == 0)])
            usual, least = (3, 1) if limit.unit == "count" else (10 * HOUR, HOUR)
            self.weights[key] = ceil(WHOLE_VALUE / max(least, limit.bound if isinstance(limit.bound, int) else usual))
        return within(limit.actual, moved(limit.bound, self.excess[key]))

    def smallest_change(self, budget: Budget) -> Attempt:
        """The pairing that breaks the fewest rules, by the least; among those, a short one with few deadheads."""
        sizes = [
            self.weights[key] * self.excess[key] if key in self.excess else WHOLE_VALUE * ~keeps
            for key, keeps in self.keeps.items()
        ]
        legs = sum(duty.used * (1 + duty.leg_count + 3 * duty.deadhead_count) for duty in self.duties)
        fewest = self._attempt(self._broken(), [], budget)
        if fewest.pairing is None:
            return fewest
        so_few = cp.boolvar()
        self._solver.add(so_few.implies(self._broken() <= len(fewest.broken)))
        least = self._attempt(cp.sum(sizes) + legs, [so_few], budget)
        best = least if least.pairing else fewest
        return best._replace(proved=fewest.proved and least.proved)

    def blocking_rules(self, known: Iterable[frozenset[str]], budget: Budget) -> list[str] | None:
        """A smallest set of rules that no pairing here keeps; None if the budget ends first.

        CPMpy's tools take no time limit. So `smus` works on a summary, the sets of rules that pairings are known to
        break, and this model then confirms its answer or gives a pairing that refutes it.
        """
        escapes = list(known)
        while not budget.spent and all(escapes):
            blocking = _smallest_blocking(escapes, self.keeps)
            attempt = self._attempt(self._broken(), [self.keeps[key] for key in blocking], budget)
            if attempt.pairing is None:
                return blocking if attempt.proved else None
            escapes.append(attempt.broken)
        return None

    def _broken(self) -> Value:
        return cp.sum([~keeps for keeps in self.keeps.values()])

    def _attempt(self, objective: Value, assumptions: list[Value], budget: Budget) -> Attempt:
        """Solve, and again for as long as the checker finds limits broken that the model took as kept."""
        best = Attempt(None, frozenset(), False)
        while True:
            attempt = self._solved(objective, assumptions, budget)
            if attempt.pairing is None:
                return attempt if attempt.proved or assumptions else best
            if not self.goes_far or not (missed := self._learn(attempt.pairing, attempt.broken)):
                return attempt
            if best.pairing is None or len(attempt.broken | missed) < len(best.broken):
                best = Attempt(attempt.pairing, attempt.broken | missed, False)
            if budget.spent:
                return Attempt(None, frozenset(), False) if assumptions else best

    def _learn(self, pairing: Pairing, broken: frozenset[str]) -> frozenset[str]:
        """Tell the model which further rules its latest solution breaks, and by how much."""
        choices = [
            [one for slot in row for one in (slot.pick, slot.operated, slot.facts.used) if one is not True]
            + [duty.used] * bool(number)
            for number, (row, duty) in enumerate(zip(self.grid, self.duties, strict=True))
        ]
        of_duties, missed = {one.key for one in self.profile.constraints[Scope.DUTY]}, set()
        for key, limit, duty in readings(pairing, self.problem.schedule, self.profile):
            if limit.kept() or key not in self.keeps:
                continue
            excess = ceil(abs(limit.actual - limit.bound))
            if key not in broken or (key in self.excess and self.excess[key].value() < excess):
                # A duty's limits do not depend on the duties after it.
                rows = choices[: duty + 1] if key in of_duties and duty is not None else choices
                same = cp.all([one == (one.value() or 0) for one in (self.base, *chain(*rows))])
                self._solver.add(same.implies(self.excess[key] >= excess if key in self.excess else ~self.keeps[key]))
                missed.add(key)
        return frozenset(missed)

    def _solved(self, objective: Value, assumptions: list[Value], budget: Budget) -> Attempt:
        solver = self._solver
        solver.minimize(objective)
        with interruptible(solver, lambda: budget.spent):
            found = solver.solve(assumptions=assumptions, **PLAIN_SEARCH)
        status = solver.status().exitstatus
        if not found:
            return Attempt(None, frozenset(), status == ExitStatus.UNSATISFIABLE)
        broken = frozenset(key for key, keeps in self.keeps.items() if not keeps.value())
        return Attempt(self._chosen(), broken, status == ExitStatus.OPTIMAL)

    def _chosen(self) -> Pairing:
        def true(used: Value) -> bool:
            return used is True or bool(used.value())

        duties = tuple(
            tuple(slot.segment(slot.pick.value(), slot.operated.value()) for slot in row if true(slot.facts.used))
            for row, duty in zip(self.grid, self.duties, strict=True)
            if true(duty.used)
        )
        return Pairing(self.around.bases[self.base.value() or 0], duties).canonical()


def _smallest_blocking(escapes: list[frozenset[str]], keeps: Mapping[str, Value]) -> list[str]:
    """The fewest rules to keep so that each of the `escapes` breaks one."""
    keys = {keeps[key].name: key for key in sorted(frozenset().union(*escapes))}
    some_pairing = cp.any([cp.all([~keeps[key] for key in escape]) for escape in escapes])
    return sorted(keys[kept.name] for kept in smus([keeps[key] for key in keys.values()], hard=[some_pairing]))
