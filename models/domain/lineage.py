"""The plan that a solve starts from, and how its names pass to the next."""

from collections.abc import Iterable, Sequence

from models.domain.names import completed
from models.domain.plan import Outline, Outlines, Pairing, Plan
from models.domain.schedule import Period


class Earlier:
    """Pairings, each with a name. Those that come without one are numbered in their order, as lists have shown them."""

    def __init__(self, given: Plan | Iterable[Pairing | Outline], period: Period, last_number: int = 0) -> None:
        self.period, self.prices = period, given.prices if isinstance(given, Plan) else ""
        self.pairings: list[Pairing | Outline]
        if isinstance(given, Plan):
            self.names = (*given.names, *(crew.name for crew in given.stranded))
            self.pairings = [*given.pairings, *(crew.flown for crew in given.stranded)]
            own = given.last_number
        else:
            self.pairings = list(given)
            names = [one.name if isinstance(one, Outline) else "" for one in self.pairings]
            self.names, own = completed(names, given.last_number if isinstance(given, Outlines) else 0)
        self.last_number = max(own, last_number)

    @property
    def leg_ids(self) -> set[str]:
        """Of all that its pairings operate or ride."""
        outlines = (one if isinstance(one, Outline) else one.outline(self.period) for one in self.pairings)
        return {entry.id for outline in outlines for duty in outline.duties for entry in duty}

    def names_for(self, pairings: Sequence[Pairing]) -> tuple[str, ...]:
        """Empty for a pairing that is new. One with the same legs in the same duties is not, whatever their times."""
        same = dict(zip(map(id, reversed(self.pairings)), reversed(self.names), strict=True))
        names = [same.get(id(pairing), "") for pairing in pairings]
        taken = set(names)
        left = [(one, name) for one, name in zip(self.pairings, self.names, strict=True) if name not in taken]
        by_legs = {self._shape(one): name for one, name in reversed(left)}
        return tuple(name or by_legs.get(self._shape(one), "") for one, name in zip(pairings, names, strict=True))

    def _shape(self, given: Pairing | Outline) -> Outline:
        outline = given if isinstance(given, Outline) else given.outline(self.period)
        if not (first := next((entry.repeat for duty in outline.duties for entry in duty), 0)):
            return outline
        duties = tuple(tuple(entry._replace(repeat=entry.repeat - first) for entry in duty) for duty in outline.duties)
        return Outline(outline.base, duties)
