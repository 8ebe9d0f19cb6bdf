"""Texts as whole numbers, which is how arrays and CPMpy models hold them."""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache

from models.domain.schedule import Leg, Schedule
from models.evaluate.listings import Listings, listings_for
from models.rules import Profile
from models.rules.trees.nodes import Node, below
from models.rules.trees.tracing import COLUMN


def _trees(profile: Profile) -> Iterator[Node]:
    costs = profile.costs
    yield from (*costs.duty_criteria, *costs.pairing_criteria)
    yield from (tree for charge in costs.charges for tree in (charge.amount, charge.cost))
    for constraint in (one for constraints in profile.constraints.values() for one in constraints):
        yield from (tree for limit in constraint.sampled() for tree in (limit.actual, limit.bound, limit.when))


@lru_cache(maxsize=8)
def _in_trees(profile: Profile) -> tuple[set[str], set[str]]:
    """The facts of legs that they read, and the texts that they name."""
    nodes = list(below(_trees(profile)))
    read = {node.value[1][-1] for node in nodes if node.operation == "fact" and "listed" in node.value[1][:-1]}
    return read, {node.value for node in nodes if node.operation == "text"}


def texts_of(legs: Sequence[Leg], listings: Listings) -> set[str]:
    """Those of these legs that the profile's trees can meet."""
    worded = {"id", "flight", *(COLUMN + name for name, sort in listings.columns.items() if sort == "text")}
    texts = {text for leg in legs for text in (leg.origin, leg.destination, leg.aircraft, leg.fleet)}
    for name in _in_trees(listings.profile)[0] & worded:
        texts.update(getattr(listings.of(leg), name) for leg in legs)
    return texts


def text_codes(schedule: Schedule, profile: Profile, bases: Iterable[str]) -> dict[str, int]:
    """A number for each text that the profile's trees can meet. Their order is that of the texts, and "" is 0."""
    texts = {"", *bases, *_in_trees(profile)[1], *texts_of(schedule.legs, listings_for(schedule, profile))}
    return {text: code for code, text in enumerate(sorted(texts))}
