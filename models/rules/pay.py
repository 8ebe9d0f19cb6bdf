"""The cost model: a profile's pay as trees, which the checker and both engines share.

duty credit    = the greatest of the duty's criteria
pairing credit = the greatest of the summed duty credits and the pairing's criteria
pairing cost   = its credit at the hourly rate + the charges on it and on its legs, connections, duties and rests
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Any, NamedTuple

from models.domain.errors import InputError
from models.domain.schedule import HOUR
from models.rules.facts import PairingFacts
from models.rules.limits import Value
from models.rules.registry import Credit, Rate, Scope, Setting
from models.rules.trees.evaluation import NUMBERS, Algebra, Program
from models.rules.trees.nodes import ZERO, Node, apply, constant, fact
from models.rules.trees.tracing import LengthNeededError, TracedThing, tree_of

HOURLY_RATE = "cost.per_credit_hour"
UNCOVERED_CREDIT_HOURS = 200


class Charge(NamedTuple):
    """What each thing of a scope costs, which is never negative, and the `amount` (hours or a count) that is for."""

    key: str
    scope: Scope
    amount: Node
    cost: Node


_FARE = apply("where", fact("operated"), ZERO, fact("listed", "fare"))
FARES = Charge("fares", Scope.LEG, apply("count", apply(">", _FARE, ZERO)), _FARE)


class Item(NamedTuple):
    """One line of a pairing's bill."""

    key: str
    amount: float
    cost: float


class Pay(NamedTuple):
    duty_credits: tuple[float, ...]  # minutes
    credit: float  # minutes
    items: tuple[Item, ...]
    cost: float


@dataclass(frozen=True)
class CostModel:
    per_credit_hour: float
    per_uncovered_leg: float
    duty_criteria: tuple[Node, ...]
    pairing_criteria: tuple[Node, ...]
    charges: tuple[Charge, ...]

    @classmethod
    def of(cls, values: Iterable[tuple[Setting, Any]], penalties: Iterable[Charge] = ()) -> "CostModel":
        """A rate that varies is given as a tree."""
        criteria: dict[Scope, list[Node]] = {Scope.DUTY: [], Scope.PAIRING: []}
        charges, by_key = [], {}
        for entry, value in values:
            by_key[entry.key] = value
            if isinstance(entry, Credit) and (minutes := _tree(entry, entry.minutes, value)) is not ZERO:
                criteria[entry.scope].append(minutes)
            elif isinstance(entry, Rate) and value:
                amount = apply("max", ZERO, _tree(entry, entry.amount))
                rate = value if isinstance(value, Node) else constant(value)
                charges.append(Charge(entry.key, entry.scope, amount, apply("*", amount, rate)))
        charges += [FARES, *penalties]
        hourly, penalty = by_key[HOURLY_RATE], by_key["cost.per_uncovered_leg"]
        penalty = float(UNCOVERED_CREDIT_HOURS * hourly if penalty is None else penalty)
        return cls(hourly, penalty, tuple(criteria[Scope.DUTY]), tuple(criteria[Scope.PAIRING]), tuple(charges))

    def charges_on(self, scope: Scope) -> list[Charge]:
        return [charge for charge in self.charges if charge.scope is scope]

    def pay(self, pairing: PairingFacts) -> Pay:
        duty_credits, credit, items = self.itemised(pairing, NUMBERS)
        items = tuple(item for item in items if item.cost or item.key != FARES.key)
        return Pay(tuple(map(float, duty_credits)), float(credit), items, round(sum(i.cost for i in items), 9))

    def itemised(self, pairing: PairingFacts, algebra: Algebra) -> tuple[list[Value], Value, tuple[Item, ...]]:
        """The duties' credits, the pairing's credit and its bill. The facts may be columns with spare slots."""
        larger = algebra.operations["max"]
        duty_credits = [reduce(larger, self._duty_criteria.run(algebra, duty)) * duty.used for duty in pairing.duties]
        credit = reduce(larger, self._pairing_criteria.run(algebra, pairing), sum(duty_credits))
        sums: dict[str, list[Value]] = {}
        for scope, (charges, program) in self._charges.items():
            figures: list[Value] = [0] * (2 * len(charges))
            for thing, used in pairing.things(scope):
                figures = [old + new * used for old, new in zip(figures, program.run(algebra, thing), strict=True)]
            sums |= {charge.key: figures[2 * n : 2 * n + 2] for n, charge in enumerate(charges)}
        paid = [Item(HOURLY_RATE, credit / HOUR, credit / HOUR * self.per_credit_hour)] if self.per_credit_hour else []
        return duty_credits, credit, (*paid, *(Item(charge.key, *sums[charge.key]) for charge in self.charges))

    @cached_property
    def _duty_criteria(self) -> Program:
        return Program(self.duty_criteria)

    @cached_property
    def _pairing_criteria(self) -> Program:
        return Program(self.pairing_criteria)

    @cached_property
    def _charges(self) -> Mapping[Scope, tuple[list[Charge], Program]]:
        return {
            scope: (charges, Program([tree for charge in charges for tree in (charge.amount, charge.cost)]))
            for scope in Scope
            if (charges := self.charges_on(scope))
        }


def _tree(entry: Rate | Credit, function: Callable[..., Value], *values: Any) -> Node:
    try:
        return tree_of(function(TracedThing(entry.scope.value, {}), *values))
    except LengthNeededError:
        raise InputError(
            f"{entry.key}: a cost may not loop; declare it on the things that it would loop over"
        ) from None
    except (TypeError, AttributeError) as error:
        raise InputError(f"{entry.key}: {error}") from error
