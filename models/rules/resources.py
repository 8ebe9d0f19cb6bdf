"""Rules and costs of a whole pairing, rewritten so that a search can apply them duty by duty.

The rewriting is exact: the same pairings are legal, at the same cost. Where a resource is only a necessary condition,
its clause also stays with the pairing.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from math import ceil
from typing import TYPE_CHECKING, NamedTuple

from models.domain.schedule import DAY, HOUR
from models.rules.constraints import Clause, conjuncts
from models.rules.pay import Charge
from models.rules.profile import Profile
from models.rules.registry import Scope
from models.rules.summands import (
    AWAY,
    DUTY_COUNT,
    Summands,
    Terms,
    by_length_and_layover,
    of_each_leg,
    summands_of,
    terms_of,
    tree_of_terms,
)
from models.rules.trees.nodes import (
    FALSE,
    ONE,
    TRUE,
    ZERO,
    Node,
    alternatives,
    apply,
    constant,
    fact,
    facts_in,
    joined,
    level_of,
)
from models.rules.trees.ranges import is_whole, never_negative, range_of
from models.rules.trees.rewriting import about_item

if TYPE_CHECKING:
    from models.rules.ceilings import Ceilings

ROUNDING_ROOM = 1e-6  # a share of a limit; fractions that are added in another order may round another way
OPPOSITES = {"<": ">=", "<=": ">", ">": "<=", ">=": "<"}
WITHIN_A_DUTY = (fact("length"), fact("flight_duty"), fact("flying"), fact("deadheading"))


class Resource(NamedTuple):
    """An amount that starts at 0, and may not exceed `most` after any duty; with `at_end_only`, after the last.

    A duty turns it into `kept × amount + added`, and a rest into `rest_kept × amount + rest_added + layover_added`.
    `rest_kept` and `rest_added` read only the rest's length, and `layover_added` only what the duty before it settles.
    Nothing that is kept is negative, so a smaller amount is never worse.
    """

    key: str
    most: float
    kept: Node = ONE
    added: Node = ZERO
    rest_kept: Node = ONE
    rest_added: Node = ZERO
    layover_added: Node = ZERO
    at_end_only: bool = False


class DayWindow(NamedTuple):
    """A ceiling on the summed `amount`, never negative, of the legs that depart in any so many days of the base."""

    key: str
    days: int
    most: float
    amount: Node


@dataclass(frozen=True)
class Decomposition:
    """All of a profile's rules and charges, but for the Python rules that loop, which have no clauses."""

    clauses: Mapping[Scope, tuple[Clause, ...]]
    charges: Mapping[Scope, tuple[Charge, ...]]
    resources: tuple[Resource, ...]
    windows: tuple[DayWindow, ...]


class Placed(NamedTuple):
    scope: Scope
    clause: Clause


Part = Placed | Resource | DayWindow


@lru_cache(maxsize=8)
def decomposed(profile: Profile) -> Decomposition:
    from models.rules.ceilings import Ceilings  # it loads NumPy

    ceilings, parts = Ceilings(profile), list[Part]()
    for scope, conditions in profile.conditions.items():
        for clause in conditions.clauses:
            parts += (scope is Scope.PAIRING and _parts(clause, ceilings)) or [Placed(scope, clause)]
    placed = [part for part in parts if isinstance(part, Placed)]
    charges = [part for charge in profile.costs.charges for part in _charges(charge)]
    return Decomposition(
        {scope: tuple(one.clause for one in placed if one.scope is scope) for scope in profile.conditions},
        {scope: tuple(one for one in charges if one.scope is scope) for scope in profile.conditions},
        tuple(part for part in parts if isinstance(part, Resource)),
        tuple(part for part in parts if isinstance(part, DayWindow)),
    )


class Inequality(NamedTuple):
    """The `terms` come to `most` at most. Unless it `is_exact`, that is only a necessary condition."""

    terms: Terms
    most: float
    is_exact: bool


def _inequality(test: Node) -> Inequality | None:
    sign, sides = test.operation, test.inputs
    if sign == "not":
        sign, sides = OPPOSITES.get(sides[0].operation, ""), sides[0].inputs
    if sign not in OPPOSITES:
        return None
    terms = terms_of(apply("-", *(sides if sign.startswith("<") else sides[::-1])))
    most, is_strict = -terms.pop(ONE, 0), len(sign) == 1
    if is_whole(test):
        return Inequality(terms, most - is_strict, True)
    if not is_strict and all(side.is_constant or side in terms for side in sides) and len(terms) == 1:
        return Inequality(terms, most, True)
    return Inequality(terms, most + ROUNDING_ROOM * max(1, abs(most)), False)


def _is_of_base(tree: Node) -> bool:
    return all(path[0] == "home" for path in facts_in(tree))


def _parts(clause: Clause, ceilings: "Ceilings") -> list[Part]:
    """What takes the place of a pairing's clause; nothing if it stays as it is."""
    options = list(alternatives(clause.test))
    waived = joined("or", filter(_is_of_base, options), FALSE)
    tests = [_inequality(option) for option in options if not _is_of_base(option)]
    if not tests or (limit := tests[0]) is None or not all(_implies(other, limit) for other in tests[1:]):
        return []
    if waived is not FALSE and limit.most < 0:
        return []
    stays = [Placed(Scope.PAIRING, clause)]
    if (peak := _lone_peak(limit)) is None:
        parts = _of_sums(clause.key, limit, waived)
    elif peak.operation == "run":
        parts = _of_run(clause.key, peak, limit.most, waived)
    else:
        parts = _of_window(clause, peak, limit.most, waived, ceilings)
    return parts if limit.is_exact or not parts or stays[0] in parts else [*parts, *stays]


def _lone_peak(limit: Inequality) -> Node | None:
    if list(limit.terms.values()) != [1] or limit.most < 0:
        return None
    (term,) = limit.terms
    return term if term.operation in ("peak", "run") else None


def _implies(other: Inequality | None, limit: Inequality) -> bool:
    """A run that grows by one a duty at most is no longer than the pairing."""
    run = _lone_peak(limit)
    if not (other and run and run.operation == "run" and other.terms == {DUTY_COUNT: 1} and other.most <= limit.most):
        return False
    ranges = map(range_of, run.inputs[2:])
    return all(low >= 0 and high <= most for (low, high), most in zip(ranges, (1, 1, 1, 0), strict=True))


def _unless(waived: Node, amount: Node) -> Node:
    return apply("where", waived, ZERO, amount)


def _of_sums(key: str, limit: Inequality, waived: Node) -> list[Part]:
    # A ceiling on the time away or on the duties says how far to search, and needs no resource.
    is_size = len(limit.terms) == 1 and max(limit.terms.get(size, 0) for size in (AWAY, DUTY_COUNT)) > 0
    if is_size or not limit.terms or (summands := summands_of(limit.terms)) is None:
        return []
    only_grows = all(map(never_negative, summands))
    if only_grows and limit.most == 0 and limit.is_exact:
        return list(_none_of(key, summands, waived))
    if (at_rest := by_length_and_layover(_unless(waived, summands.rest))) is None:
        return []
    if ZERO not in at_rest and limit.is_exact and not is_whole(summands.rest):
        return []  # cut in two, it would round in another way
    return [Resource(key, limit.most, ONE, _unless(waived, summands.duty), ONE, *at_rest, not only_grows)]


def _none_of(key: str, summands: Summands, waived: Node) -> Iterator[Placed]:
    """Summands that are never negative come to 0 only if each is 0."""
    of_leg = of_each_leg(summands.duty) if waived is FALSE else None
    in_duty = (Scope.LEG, of_leg) if of_leg else (Scope.DUTY, summands.duty)
    for scope, summand in (in_duty, (Scope.REST, summands.rest)):
        tests = (apply("or", test, waived) for test in _is_zero(summand))
        yield from (Placed(scope, Clause(key, test)) for test in tests if test is not TRUE)


def _is_zero(summand: Node) -> Iterator[Node]:
    """In the form that a rule on the thing itself would have, so that its ceilings are found."""
    if summand.operation == "count":
        yield from conjuncts(apply("not", summand.inputs[0]))
    elif summand.operation == "where" and summand.inputs[2] is ZERO:
        yield from (apply("or", test, apply("not", summand.inputs[0])) for test in _is_zero(summand.inputs[1]))
    else:
        yield apply("<=", summand, ZERO)


def _of_run(key: str, run: Node, most: float, waived: Node) -> list[Part]:
    kept, added, rest_kept, rest_added = (about_item(body, level_of(run)) for body in run.inputs[2:])
    if not (kept and added and rest_kept and rest_added and never_negative(kept) and never_negative(rest_kept)):
        return []
    at_rest = by_length_and_layover(_unless(waived, rest_added))
    if at_rest is None or not facts_in(rest_kept) <= {("length",)} or not (ZERO in at_rest or is_whole(run)):
        return []
    return [Resource(key, most, kept, _unless(waived, added), rest_kept, *at_rest)]


def _of_window(clause: Clause, peak: Node, most: float, waived: Node, ceilings: "Ceilings") -> list[Part]:
    level, window = peak.value
    amount = about_item(peak.inputs[1], level, has_home=False)
    if window is None or amount is None or not never_negative(amount):
        return []
    if window.unit == "days":
        is_exact = waived is FALSE and (not window.spared or window.spared * range_of(amount)[1] <= most)
        return [DayWindow(clause.key, window.width, most, amount)] if is_exact else []
    if amount not in WITHIN_A_DUTY:
        return []
    # The day on which the clocks go back has an hour more.
    longest = min(ceilings.of(Scope.PAIRING, "away").most, ceilings.of(Scope.PAIRING, "days").most * DAY + HOUR)
    added = _unless(waived, amount)
    if longest <= window.width:
        return [Resource(clause.key, most, added=added)]
    in_all = min(most + longest - window.width, most * ceil(longest / window.width))
    return [Resource(clause.key, in_all, added=added), Placed(Scope.PAIRING, clause)]


def _charges(charge: Charge) -> list[Charge]:
    """A pairing's charge as those on its legs, duties and rests, and a remainder."""
    applies, cost = TRUE, charge.cost
    if cost.operation == "where" and cost.inputs[2] is ZERO and _is_of_base(cost.inputs[0]):
        applies, cost = cost.inputs[:2]
    terms = terms_of(cost)
    if charge.scope is not Scope.PAIRING or not all(f > 0 and never_negative(term) for term, f in terms.items()):
        return [charge]
    summed = {term: factor for term, factor in terms.items() if term is not AWAY and summands_of({term: factor})}
    if not summed or (summands := summands_of(summed)) is None:
        return [charge]
    by_leg, by_duty = ZERO, ZERO
    for term, factor in terms_of(summands.duty).items():
        of_leg = of_each_leg(term) if applies is TRUE else None
        by_leg = apply("+", by_leg, apply("*", constant(factor), of_leg or ZERO))
        by_duty = apply("+", by_duty, apply("*", constant(factor), ZERO if of_leg else term))
    if not (never_negative(by_leg) and never_negative(by_duty)):
        by_leg, by_duty = ZERO, summands.duty
    remainder = tree_of_terms({term: factor for term, factor in terms.items() if term not in summed})
    costs = {Scope.LEG: by_leg, Scope.DUTY: by_duty, Scope.REST: summands.rest, Scope.PAIRING: remainder}
    paid = {scope: apply("where", applies, cost, ZERO) for scope, cost in costs.items() if cost is not ZERO}
    return [Charge(charge.key, scope, apply("count", apply(">", cost, ZERO)), cost) for scope, cost in paid.items()]
