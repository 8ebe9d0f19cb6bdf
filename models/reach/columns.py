"""The facts of a schedule's legs as arrays. After an edit, only those of the new legs are worked out."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from operator import attrgetter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from models.domain.edits import Carried, Edit
from models.domain.schedule import Leg
from models.evaluate.listings import Demand, Listed, remembered
from models.evaluate.problem import Problem
from models.evaluate.texts import texts_of
from models.rules.pairing import fleet_group

PLAIN_FACTS = ("origin", "destination", "departure", "arrival", "aircraft")  # quicker from a leg than from its listing


class FactColumns:
    """In the schedule's order. Texts are numbered. A leg's *serial* number stays the same through edits of others."""

    def __init__(self, problem: Problem, codes: dict[str, int], serials: dict[str, int], serial: NDArray[Any]) -> None:
        self.legs, self._listings, self._codes = problem.schedule.legs, problem.listings, codes
        self.serials, self.serial = serials, serial
        self._columns: dict[str, NDArray[Any]] = {}
        self._worded: set[str] = set()

    @classmethod
    def anew(cls, problem: Problem) -> "FactColumns":
        serials = {leg.id: number for number, leg in enumerate(problem.schedule.legs)}
        made = cls(problem, dict(problem.text_codes), serials, np.arange(len(serials)))
        wanted = list(problem.demands.values())
        for fact, demand in (("needed", Demand.MUST), ("ride only", Demand.RIDE)):
            made._columns[fact] = np.array([one is demand for one in wanted], np.bool_)
        return made

    def code(self, text: str) -> int:
        return self._codes.setdefault(text, len(self._codes))

    def column(self, fact: str) -> NDArray[Any]:
        if fact not in self._columns:
            values = self._values(fact, self.legs, self._listed if fact not in PLAIN_FACTS else ())
            if isinstance(values[0], str):
                self._worded.add(fact)
                values = [self.code(text) for text in values]
            self._columns[fact] = np.array(values)
        return self._columns[fact]

    def places(self, ids: Iterable[str]) -> NDArray[Any]:
        return np.asarray(self.place[np.fromiter(map(self.serials.__getitem__, ids), np.int64)])

    @cached_property
    def place(self) -> NDArray[Any]:
        """For each serial number."""
        place = np.zeros(int(self.serial.max()) + 1, np.int64)
        place[self.serial] = np.arange(len(self.serial))
        return place

    @cached_property
    def _listed(self) -> list[Listed]:
        return [self._listings.of(leg) for leg in self.legs]

    def _values(self, fact: str, legs: Sequence[Leg], listed: Sequence[Listed]) -> list[Any]:
        if fact in ("needed", "ride only"):
            return [self._listings.demand(leg) is (Demand.MUST if fact == "needed" else Demand.RIDE) for leg in legs]
        if fact == "fleet group":
            groups = {fleet: fleet_group(fleet, self._listings.profile) for fleet in {leg.fleet for leg in legs}}
            return [groups[leg.fleet] for leg in legs]
        return list(map(attrgetter(fact), legs) if fact in PLAIN_FACTS else (getattr(one, fact) for one in listed))

    def carried(self, edit: Edit[Leg], problem: Problem) -> "FactColumns":
        new, serials, first = edit.new, self.serials.copy(), int(self.serial.max()) + 1
        source, start, added = [], 0, len(self.legs)  # the rows of the old columns with the new legs' appended
        for place, gone, brought in edit:
            source += [np.arange(start, place), np.arange(added, added + len(brought))]
            start, added = place + len(gone), added + len(brought)
        rows = np.concatenate([*source, np.arange(start, len(self.legs))])
        for leg in edit.gone:
            del serials[leg.id]
        serials.update((leg.id, number) for number, leg in enumerate(new, first))

        listed, columns = [self._listings.of(leg) for leg in new], self._columns.copy()
        values, worded = {fact: self._values(fact, new, listed) for fact in columns}, self._worded & columns.keys()
        codes = self._codes.copy()
        # Codes are in the order of their texts, so a new text moves the others. It may be in no column yet.
        if any(text not in codes for text in texts_of(new, self._listings)):
            old, codes = codes, dict(problem.text_codes)
            moved = np.array([codes.setdefault(text, len(codes)) for text in old])
            columns |= {fact: moved[columns[fact]] for fact in worded}
        made = FactColumns(problem, codes, serials, np.append(self.serial, np.arange(first, first + len(new)))[rows])
        for fact, column in columns.items():
            more = [made.code(text) for text in values[fact]] if fact in worded else values[fact]
            made._columns[fact] = (np.append(column, more) if new else column)[rows]
        made._worded = worded
        return made


_columns = Carried[Leg, FactColumns]()


def fact_columns(problem: Problem) -> FactColumns:
    """The schedule must have legs."""
    key = problem.listings, problem.bases

    def get() -> FactColumns:
        legs = problem.schedule.legs
        return _columns.get(legs, key, lambda: FactColumns.anew(problem), lambda old, edit: old.carried(edit, problem))

    return remembered(problem.schedule, "columns", key, get)
