"""Sorts a profile's rules and costs by the earliest point at which pricing can apply them.

Each clause and each charge goes into exactly one place. What fits nowhere is `deferred`: pricing leaves it out, which
only adds pairings and lowers costs, and it is applied to the pairings that pricing finds.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from models.rules import Profile, Scope
from models.rules.ceilings import Ceilings
from models.rules.constraints import Clause, Conditions, reads
from models.rules.pay import Charge
from models.rules.resources import decomposed
from models.rules.trees.analysis import Known, Threshold, is_known, known_parts, linear
from models.rules.trees.evaluation import Program
from models.rules.trees.nodes import TRUE, ZERO, Node, Path, apply, below, constant, fact, facts_in, is_loop, joined
from models.rules.trees.tracing import ACCLIMATISATION
from models.search.arrays import NEVER
from models.search.network.facts import known_at_release, known_at_report

DUTY_MEASURES = (("length",), ("flying",), ("flight_duty",), ("deadhead_count",))  # they only grow along a duty
LENGTH, AWAY, DAYS, DUTY_COUNT, LEG_COUNT = ("length",), ("away",), ("days",), ("duty_count",), ("leg_count",)


def _applies(strays: bool, *trees: Node) -> bool:
    return not (strays and reads(trees, ACCLIMATISATION))


class Pile:
    """The clauses and charges of one scope that have no place yet."""

    def __init__(self, profile: Profile, scope: Scope, strays: bool) -> None:
        parts = decomposed(profile)
        self.clauses: list[Clause] = [one for one in parts.clauses[scope] if _applies(strays, one.test)]
        self.charges: list[Charge] = [one for one in parts.charges[scope] if _applies(strays, one.cost)]
        self.looping = () if strays else profile.conditions[scope].looping

    def thresholds(self, measures: Sequence[Path], sense: str, known: Known) -> list[Threshold]:
        found = {clause: Threshold.of(clause.test, measures, known) for clause in self.clauses}
        taken = {clause: one for clause, one in found.items() if one and one.sense == sense}
        self.clauses = [clause for clause in self.clauses if clause not in taken]
        return list(taken.values())

    def test(self, known: Known) -> Node:
        """Whether a thing keeps the clauses that read only known facts."""
        taken = [clause for clause in self.clauses if is_known(clause.test, known)]
        self.clauses = [clause for clause in self.clauses if clause not in taken]
        return joined("and", (clause.test for clause in taken), TRUE)

    def charged(self, fits: Callable[[Node], bool]) -> Node:
        taken = [charge for charge in self.charges if fits(charge.cost)]
        self.charges = [charge for charge in self.charges if charge not in taken]
        return joined("+", (charge.cost for charge in taken), ZERO)

    def cost(self, known: Known = lambda _: True) -> Node:
        """The charges that read only known facts; `NEVER` where such a clause is broken."""
        return apply("where", self.test(known), self.charged(lambda cost: is_known(cost, known)), constant(NEVER))

    @property
    def keys(self) -> list[str]:
        return [one.key for some in (self.clauses, self.charges, self.looping) for one in some]


class RestCost:
    """The cost of a rest, cut into what the duty before settles, what the duty after settles, and its length."""

    def __init__(self, tree: Node) -> None:
        self.tree = tree
        before = known_parts(tree, _known_before)
        after = known_parts(tree, lambda path: path[0] == "after")
        self.before, self.after = Program(before), Program(after)
        self.given_parts = Program([tree], [fact(*LENGTH), *before, *after])

    @property
    def is_separable(self) -> bool:
        """A sum that reads two of the three cannot be cut."""
        sums = (node for node in below([self.tree]) if is_loop(node))
        return all(is_known(one, _known_before) or is_known(one, lambda path: path[0] == "after") for one in sums)


class Criterion(NamedTuple):
    """A pairing's credit is the greatest of these sums."""

    duty_credit: float
    per_minute: float
    per_day: float
    fixed: float


def _known_before(path: Path) -> bool:
    return path != LENGTH and path[0] != "after"


def _known_after_leg(path: Path) -> bool:
    """Whether the base and the leg before a rest settle this fact of it."""
    return known_at_release(path[1:]) if path[0] == "before" else _known_before(path)


def _known_at_start(path: Path) -> bool:
    return known_at_report(path[2:]) if path[:2] == ("duties", 0) else path[0] in ("home", "report")


def _known_from_size(path: Path) -> bool:
    return path in (("home", "base"), DAYS, DUTY_COUNT)


def _sums_legs_alone(node: Node) -> bool:
    """A sum over a duty's legs, of something that each leg settles by itself."""
    is_sum = node.operation == "sum" and node.value == 1
    return is_sum and node.inputs[0] is fact("legs") and not facts_in(node.inputs[1])


class Analysis:
    """Pricing takes every crew to be on its base's clock. A crew that rests at a far airport may not be, so proofs add
    the pairings that do so: for those `strays`, whatever depends on the crew's clock is left out."""

    def __init__(self, profile: Profile, strays: bool = False) -> None:
        self.strays = strays
        self.ceilings = Ceilings(profile)
        self.deferred: list[str] = []  # the keys of rules and costs
        self.leg_cost = Program([Pile(profile, Scope.LEG, self.strays).cost()])
        connection = Pile(profile, Scope.CONNECTION, self.strays).cost()
        self.connection_cost = Program([connection])
        self.connections_see_deadheads = any(path[-1] == "operated" for path in facts_in(connection))
        shared = [*self._duties(profile), *self._rests(profile), *self._resources(profile)]
        self._pairings(profile)
        # Bases can share their duties unless these trees tell them apart.
        read = {path[path.index("home") :] if "home" in path else path for tree in shared for path in facts_in(tree)}
        self.duties_see_base = bool(self.looping_duty_rules or read & {("home", "base"), ("at_base",)})
        self.duties_see_clock = bool(self.windows) or ("home",) in read

    def _duties(self, profile: Profile) -> Iterable[Node]:
        pile = Pile(profile, Scope.DUTY, self.strays)
        trees = [*(clause.test for clause in pile.clauses), *(charge.cost for charge in pile.charges)]

        def known_early(path: Path) -> bool:
            return known_at_report(path) or path == LEG_COUNT

        self.duty_caps = pile.thresholds(DUTY_MEASURES, "most", known_early)
        self.may_start = Program([pile.test(known_early)])
        self.may_end = Program([pile.test(known_at_release)])
        credit = joined("max", (one for one in profile.costs.duty_criteria if _applies(self.strays, one)), ZERO)
        pay = [credit, pile.cost()]
        sums = [node for node in below(pay, is_loop) if _sums_legs_alone(node)]
        self.summands = Program([node.inputs[1] for node in sums])  # of a leg, which these trees know as level 1
        self.duty_pay = Program(pay, given=sums)
        self.looping_duty_rules = Conditions((), pile.looping)
        return [*trees, credit]

    def _rests(self, profile: Profile) -> Iterable[Node]:
        pile = Pile(profile, Scope.REST, self.strays)
        self.shortest_rest = pile.thresholds([LENGTH], "least", _known_after_leg)
        self.longest_rest = pile.thresholds([LENGTH], "most", _known_after_leg)
        self.layover_cost = Program([pile.cost(_known_after_leg)])
        self.rest_after_leg = RestCost(pile.cost(lambda path: path == LENGTH or _known_after_leg(path)))
        self.rest_owed = pile.thresholds([LENGTH], "least", _known_before)
        keys = pile.keys
        self.rest_between_duties = RestCost(pile.cost())
        if not self.rest_between_duties.is_separable:
            self.rest_between_duties = RestCost(ZERO)
            self.deferred += keys
        self.deferred += pile.keys
        return [*(threshold.test for threshold in self.rest_owed), self.rest_between_duties.tree]

    def _resources(self, profile: Profile) -> Iterable[Node]:
        parts = decomposed(profile)
        self.resources = [
            one for one in parts.resources if _applies(self.strays, one.kept, one.added, one.layover_added)
        ]
        self.windows = parts.windows
        of_duties = [tree for one in self.resources for tree in (one.kept, one.added)]
        of_layovers = [one.layover_added for one in self.resources]
        self.duty_use, self.layover_use = Program(of_duties), Program(of_layovers)
        self.rest_use = Program([tree for one in self.resources for tree in (one.rest_kept, one.rest_added)])
        self.window_use = Program([window.amount for window in self.windows])
        return [*of_duties, *of_layovers]

    def _pairings(self, profile: Profile) -> None:
        pile = Pile(profile, Scope.PAIRING, self.strays)
        self.most_away = pile.thresholds([AWAY], "most", _known_at_start)
        self.most_days = pile.thresholds([DAYS], "most", _known_at_start)
        self.most_duties = pile.thresholds([DUTY_COUNT], "most", lambda _: False)
        self.closing_cost = Program([pile.cost(_known_from_size)])
        by_time = linear(pile.charged(lambda cost: linear(cost, [AWAY]) is not None), [AWAY]) or {}
        self.per_minute_away, self.per_pairing = by_time.get(AWAY, 0.0), by_time.get((), 0.0)
        self.deferred += pile.keys
        criteria = [Criterion(1, 0, 0, 0)]
        for tree in profile.costs.pairing_criteria:
            if (form := linear(tree, [AWAY, DAYS])) is None:
                self.deferred.append("a criterion of pairing credit")
            else:
                criteria.append(Criterion(0, *(form.get(path, 0.0) for path in (AWAY, DAYS, ()))))
        self.criteria = np.array(criteria, np.float64)


@lru_cache(maxsize=8)
def analysis_of(profile: Profile, strays: bool = False) -> Analysis:
    return Analysis(profile, strays)
