"""What a written entry becomes: a constraint, a charge or a quota, just as a built-in key does."""

from collections.abc import Iterator
from math import inf

from models.domain.schedule import HOUR
from models.rules.constraints import Constraint
from models.rules.entries import Entry
from models.rules.expressions.translation import Expression, Test
from models.rules.expressions.vocabulary import Vocabulary
from models.rules.limits import Limit, Quota, Unit, at_least, at_most, require
from models.rules.pay import Charge
from models.rules.registry import Scope
from models.rules.trees.nodes import ONE, TRUE, ZERO, Node, apply
from models.rules.trees.ranges import is_whole
from models.rules.trees.tracing import Traced


def _when(entry: Entry, vocabulary: Vocabulary) -> Node:
    return Expression(entry.place("when"), entry["on"], vocabulary).condition() if entry["when"] else TRUE


def constraint_of(rule: Entry, vocabulary: Vocabulary) -> Constraint:
    when = Traced(_when(rule, vocabulary))
    tests = Expression(rule.place("require"), rule["on"], vocabulary).tests()
    limits = [_limit(test, rule)._replace(when=when) for test in tests]
    return Constraint(rule.key, Scope(rule["on"]), lambda _: limits)


def _limit(test: Test, rule: Entry) -> Limit:
    """A comparison becomes a measure and its bound, so that a pairing can show how close it comes."""
    strict = test.sign in ("<", ">")
    if not test.sign.startswith(("<", ">")) or (strict and not is_whole(test.tree)):
        return require(Traced(test.tree), f"{' '.join(rule['require'].split())} does not hold")
    (measure, bound), is_ceiling = test.sides, test.sign.startswith("<")
    if measure.tree.is_constant:
        measure, bound, is_ceiling = bound, measure, not is_ceiling
    last = apply("-" if is_ceiling else "+", bound.tree, ONE) if strict else bound.tree
    unit: Unit = "minutes" if {measure.sort, bound.sort} & {"minutes", "clock"} else "count"
    return (at_most if is_ceiling else at_least)(Traced(measure.tree), Traced(apply("+", last, ZERO)), rule.name, unit)


def charge_of(penalty: Entry, vocabulary: Vocabulary) -> Charge:
    """Its amount counts the things that pay."""
    when, amount = _when(penalty, vocabulary), Expression(penalty.place("cost"), penalty["on"], vocabulary).amount()
    cost = apply("where", when, apply("max", ZERO, amount), ZERO)
    return Charge(penalty.key, Scope(penalty["on"]), apply("count", apply(">", cost, ZERO)), cost)


def quota_of(quota: Entry) -> Quota:
    measure = quota["measure"]
    return Quota(
        inf if quota["at_most"] is None else quota["at_most"],
        measure.replace("_", " "),
        "minutes" if measure == "credit" else "count",
        per_pairing=int(measure in ("pairings", "crews_a_day")),
        per_credit_minute=int(measure == "credit"),
        per_day=int(measure == "crew_days"),
        bases=quota["bases"] or (),
        lengths=quota["days"] or (),
        least=quota["at_least"] or 0,
        daily=measure == "crews_a_day",
        most_on=quota["at_most_on"] or (),
        cost=inf if quota["cost"] is None else quota["cost"] / (HOUR if measure == "credit" else 1),
    )


def layover_bans(airports: dict[str, bool]) -> Iterator[Constraint]:
    def ban(airport: str) -> Constraint:
        fault = f"the crew has a layover at {airport}"
        key = f"airports.{airport}.layover"
        return Constraint(key, Scope.REST, lambda rest: [require(rest.at_base, fault, when=rest.is_at(airport))])

    return (ban(airport) for airport, allowed in airports.items() if not allowed)
