"""Texts as whole numbers, which is how arrays and CPMpy models hold them."""

from collections.abc import Iterable, Iterator

from models.domain.schedule import Schedule
from models.evaluate.listings import listings_for
from models.rules import Profile
from models.rules.trees.nodes import Node, below
from models.rules.trees.tracing import COLUMN


def _trees(profile: Profile) -> Iterator[Node]:
    costs = profile.costs
    yield from (*costs.duty_criteria, *costs.pairing_criteria)
    yield from (tree for charge in costs.charges for tree in (charge.amount, charge.cost))
    for constraint in (one for constraints in profile.constraints.values() for one in constraints):
        yield from (tree for limit in constraint.sampled() for tree in (limit.actual, limit.bound, limit.when))


def text_codes(schedule: Schedule, profile: Profile, bases: Iterable[str]) -> dict[str, int]:
    """A number for each text that the profile's trees can meet. Their order is that of the texts, and "" is 0."""
    listings, nodes = listings_for(schedule, profile), list(below(_trees(profile)))
    read = {node.value[1][-1] for node in nodes if node.operation == "fact" and "listed" in node.value[1][:-1]}
    worded = {"id", "flight", *(COLUMN + name for name, sort in listings.columns.items() if sort == "text")}
    texts = {"", *schedule.airports, *bases, *(node.value for node in nodes if node.operation == "text")}
    texts.update(text for leg in schedule.legs for text in (leg.aircraft, leg.fleet))
    for name in read & worded:
        texts.update(getattr(listings.of(leg), name) for leg in schedule.legs)
    return {text: code for code, text in enumerate(sorted(texts))}
