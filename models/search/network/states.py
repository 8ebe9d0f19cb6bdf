"""The rules and costs that depend on a crew's state, for a network that follows it.

Such a network lists, values and bounds its duties by the *lenient* form of each: what holds, or is owed, in whichever
state is kindest. The walk then adds what the crew's actual state asks beyond that.
"""

from collections.abc import Iterable

from models.rules import Profile, Scope
from models.rules.constraints import Clause, Constraint, reads
from models.rules.pay import Charge
from models.rules.resources import Resource, decomposed
from models.rules.trees.analysis import Threshold
from models.rules.trees.bounds import Bounds, bounds
from models.rules.trees.evaluation import Program
from models.rules.trees.nodes import TRUE, ZERO, Node, Path, apply, constant, joined
from models.rules.trees.ranges import never_negative
from models.rules.trees.tracing import ACCLIMATISATION
from models.search.arrays import NEVER


def reads_state(*trees: Node) -> bool:
    return reads(trees, ACCLIMATISATION)


def loop_reads_state(rule: Constraint) -> bool:
    return reads_state(*(tree for limit in rule.sampled() for tree in (limit.actual, limit.bound, limit.when)))


def _in_any_state(tree: Node) -> Bounds:
    return bounds(tree, reads_state) if reads_state(tree) else Bounds(tree, tree)


def least(amount: Node) -> Node:
    """Of a cost or a credit, which never counts as less than 0."""
    low = _in_any_state(amount).low or ZERO
    return low if low is amount or never_negative(low) else apply("max", ZERO, low)


def lenient_clauses(clauses: Iterable[Clause]) -> list[Clause]:
    loosened = (clause._replace(test=_in_any_state(clause.test).high or TRUE) for clause in clauses)
    return [clause for clause in loosened if clause.test is not TRUE]


def lenient_charges(charges: Iterable[Charge]) -> list[Charge]:
    return [charge._replace(cost=least(charge.cost)) for charge in charges]


def lenient_resource(resource: Resource) -> Resource | None:
    """None if it can go below 0, since keeping less of it is then no leniency."""
    if not reads_state(resource.kept, resource.added, resource.layover_added):
        return resource
    if not all(map(never_negative, (resource.added, resource.rest_added, resource.layover_added))):
        return None
    return resource._replace(
        kept=least(resource.kept), added=least(resource.added), layover_added=least(resource.layover_added)
    )


def _known_before(path: Path) -> bool:
    return path[0] not in ("length", "after")


class StateRules:
    """Their exact form. `deferred` has the keys of those that the walk can only apply leniently."""

    def __init__(self, profile: Profile) -> None:
        parts = decomposed(profile)
        clauses = {scope: [one for one in some if reads_state(one.test)] for scope, some in parts.clauses.items()}
        charges = {scope: [one for one in some if reads_state(one.cost)] for scope, some in parts.charges.items()}
        excess = (apply("-", charge.cost, least(charge.cost)) for charge in charges.pop(Scope.DUTY))
        legal = joined("and", (clause.test for clause in clauses.pop(Scope.DUTY)), TRUE)
        surcharge = apply("where", legal, joined("+", excess, ZERO), constant(NEVER))
        self.surcharge = Program([surcharge])
        owed = {clause: Threshold.of(clause.test, [("length",)], _known_before) for clause in clauses[Scope.REST]}
        self.rest_owed = [one for one in owed.values() if one and one.sense == "least"]
        clauses[Scope.REST] = [clause for clause, one in owed.items() if one not in self.rest_owed]
        self.resources = [one for one in parts.resources if lenient_resource(one)]
        self.deferred = [one.key for kinds in (clauses, charges) for some in kinds.values() for one in some]
        self.deferred += [one.key for one in parts.resources if one not in self.resources]
        self.deferred += [rule.key for rule in profile.conditions[Scope.DUTY].looping if loop_reads_state(rule)]
        self.deferred += ["a criterion of duty credit"] * reads_state(*profile.costs.duty_criteria)
        self.trees = [surcharge, *(one.test for one in self.rest_owed)]
        self.trees += [tree for one in self.resources for tree in (one.kept, one.added, one.layover_added)]
