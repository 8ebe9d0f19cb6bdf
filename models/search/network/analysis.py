"""Sorts a profile's rules and costs by the earliest point at which pricing can apply them.

Each clause and each charge goes into exactly one place. What fits nowhere is `deferred`: pricing leaves it out, which
only adds pairings and lowers costs, and it is applied to the pairings that pricing finds.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np

from models.rules import Profile, Scope
from models.rules.ceilings import Ceilings
from models.rules.constraints import Clause, Conditions
from models.rules.pay import Charge
from models.rules.resources import Resource, decomposed
from models.rules.trees.analysis import Known, Threshold, is_known, known_parts, linear
from models.rules.trees.bounds import bounds
from models.rules.trees.evaluation import Program
from models.rules.trees.nodes import TRUE, ZERO, Node, Path, apply, below, constant, fact, facts_in, is_loop, joined
from models.search.arrays import NEVER
from models.search.network.facts import known_at_release, known_at_report
from models.search.network.states import (
    StateRules,
    least,
    lenient_charges,
    lenient_clauses,
    lenient_resource,
    loop_reads_state,
    reads_state,
)

DUTY_MEASURES = (("length",), ("flying",), ("flight_duty",), ("deadhead_count",))  # they only grow along a duty
LENGTH, AWAY, DAYS, DUTY_COUNT, LEG_COUNT = ("length",), ("away",), ("days",), ("duty_count",), ("leg_count",)


class Pile:
    """The clauses and charges of one scope that have no place yet."""

    def __init__(self, profile: Profile, scope: Scope, lenient: bool) -> None:
        parts = decomposed(profile)
        self.clauses: list[Clause] = (lenient_clauses if lenient else list)(parts.clauses[scope])
        self.charges: list[Charge] = (lenient_charges if lenient else list)(parts.charges[scope])
        self.looping = profile.conditions[scope].looping

    def thresholds(self, measures: Sequence[Path], sense: str, known: Known) -> list[Threshold]:
        found = {clause: Threshold.of(clause.test, measures, known) for clause in self.clauses}
        taken = {clause: one for clause, one in found.items() if one and one.sense == sense}
        self.clauses = [clause for clause in self.clauses if clause not in taken]
        return list(taken.values())

    def implied_ceilings(self, measures: Sequence[Path], known: Known, most: Mapping[Node, int]) -> list[Threshold]:
        """Those that the clauses set at their kindest, whatever the other facts. The clauses stay on the pile."""
        found = []
        for clause, measure in product(self.clauses, measures):

            def is_unknown(node: Node, measure: Path = measure) -> bool:
                level, path = node.value
                return bool(level) or not (path == measure or known(path))

            kindest = bounds(clause.test, is_unknown, most).high or TRUE
            found.append(Threshold.of(kindest, [measure], known))
        return [one for one in found if one and one.sense == "most"]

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
        after = [part for part in known_parts(tree, _known_after) if not is_known(part, _known_before)]
        outside = set(below([tree], after.__contains__))
        before = [part for part in known_parts(tree, _known_before) if part in outside]
        self._parts = {*before, *after}
        self.before, self.after = Program(before), Program(after)
        self.given_parts = Program([tree], [fact(*LENGTH), *before, *after])

    @property
    def is_separable(self) -> bool:
        """A sum that reads two of the three cannot be cut, nor can such a time on the base's clock."""
        uncut = (node for node in below([self.tree], self._parts.__contains__) if node not in self._parts)
        return fact("home") not in self._parts and not any(map(is_loop, uncut))


class Criterion(NamedTuple):
    """A pairing's credit is the greatest of these sums."""

    duty_credit: float
    per_minute: float
    per_day: float
    fixed: float


def _known_before(path: Path) -> bool:
    return path != LENGTH and path[0] != "after"


def _known_after(path: Path) -> bool:
    return path[0] in ("after", "home")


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


def _reads_a_table(tree: Node) -> bool:
    nodes = list(below([tree]))
    return any(node.operation == "step" for node in nodes) and not any(map(is_loop, nodes))


class ResourceUse(NamedTuple):
    of_duty: Program  # what it keeps of each resource, and what it adds
    of_layover: Program

    @classmethod
    def of(cls, resources: Sequence[Resource]) -> "ResourceUse":
        of_duties = [tree for one in resources for tree in (one.kept, one.added)]
        return cls(Program(of_duties), Program([one.layover_added for one in resources]))


class Analysis:
    """For crews in their usual state; or else, if it is `lenient`, in any, with `states` to tell them apart."""

    def __init__(self, profile: Profile, lenient: bool = False) -> None:
        self.lenient, self.states = lenient, StateRules(profile) if lenient else None
        self.ceilings = Ceilings(profile)
        self.deferred: list[str] = []  # the keys of rules and costs
        self.leg_cost = Program([Pile(profile, Scope.LEG, self.lenient).cost()])
        connection = Pile(profile, Scope.CONNECTION, self.lenient).cost()
        self.connection_cost = Program([connection])
        self.connections_see_deadheads = any(path[-1] == "operated" for path in facts_in(connection))
        shared = [*self._duties(profile), *self._rests(profile), *self._resources(profile)]
        self._pairings(profile)
        if self.states:
            shared += self.states.trees
            self.deferred += self.states.deferred
            self.exact_use = ResourceUse.of(self.states.resources)
        # Bases can share their duties unless these trees tell them apart.
        read = {path[path.index("home") :] if "home" in path else path for tree in shared for path in facts_in(tree)}
        self.duties_see_base = bool(self.looping_duty_rules or read & {("home", "base"), ("at_base",)})
        self.duties_see_clock = bool(self.windows) or ("home",) in read or reads_state(*shared)

    def _duties(self, profile: Profile) -> Iterable[Node]:
        pile = Pile(profile, Scope.DUTY, self.lenient)
        trees = [*(clause.test for clause in pile.clauses), *(charge.cost for charge in pile.charges)]

        def known_early(path: Path) -> bool:
            return known_at_report(path) or path == LEG_COUNT

        self.duty_caps = pile.thresholds(DUTY_MEASURES, "most", known_early)
        self.may_start = Program([pile.test(known_early)])
        self.may_end = Program([pile.test(known_at_release)])
        longest_break = {fact("longest_break"): self.ceilings.of(Scope.CONNECTION, "length").most}
        self.duty_caps += pile.implied_ceilings(DUTY_MEASURES, known_early, longest_break)
        credit = joined("max", (least(one) if self.lenient else one for one in profile.costs.duty_criteria), ZERO)
        pay = [credit, pile.cost()]
        sums = [node for node in below(pay, is_loop) if _sums_legs_alone(node)]
        self.summands = Program([node.inputs[1] for node in sums])  # of a leg, which these trees know as level 1
        # Tables by report time are slow to read, so they are read once for each first leg.
        of_first_leg = [part for tree in pay for part in known_parts(tree, known_at_report) if _reads_a_table(part)]
        self.first_leg_parts = Program(of_first_leg := list(dict.fromkeys(of_first_leg)))
        self.duty_pay = Program(pay, given=[*sums, *of_first_leg])
        looping = (rule for rule in pile.looping if not (self.lenient and loop_reads_state(rule)))
        self.looping_duty_rules = Conditions((), tuple(looping))
        return [*trees, credit]

    def _rests(self, profile: Profile) -> Iterable[Node]:
        pile = Pile(profile, Scope.REST, self.lenient)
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
        self.resources = list(filter(None, map(lenient_resource, parts.resources)) if self.lenient else parts.resources)
        self.windows = parts.windows
        self.use = self.exact_use = ResourceUse.of(self.resources)
        self.rest_use = Program([tree for one in self.resources for tree in (one.rest_kept, one.rest_added)])
        self.window_use = Program([window.amount for window in self.windows])
        return [tree for one in self.resources for tree in (one.kept, one.added, one.layover_added)]

    def _pairings(self, profile: Profile) -> None:
        pile = Pile(profile, Scope.PAIRING, self.lenient)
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
def analysis_of(profile: Profile, lenient: bool = False) -> Analysis:
    return Analysis(profile, lenient)
