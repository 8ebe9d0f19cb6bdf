"""A proof that outlives an edit.

Under its duals no legal pairing prices out. To take legs away makes no new pairing, so after an edit only those that
take a new leg are in doubt. They lie within a pairing's length of it, and so only those days are proved again.
"""

from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np

from models.evaluate.problem import Problem
from models.search.arrays import Flags, Floats
from models.search.colgen.bound import Proof
from models.search.network.legs import AllLegs

MOST_GUESSED = 0.25


@dataclass(frozen=True)
class Certificate:
    """It holds for the pairings that take no leg `in_doubt`, and operate only `open_legs`."""

    whole: AllLegs
    open_legs: Flags
    in_doubt: Flags
    legs: Floats  # the duals; not a number where none is known yet
    side: Floats
    floor: float

    @classmethod
    def of(cls, whole: AllLegs, open_legs: Flags, proof: Proof) -> "Certificate":
        """Cuts tie legs together that an edit may part. Taking half a cut's dual off each of its legs covers it."""
        legs, cuts = np.append(proof.duals.legs, 0.0), proof.duals.cuts
        np.subtract.at(legs, cuts.legs, cuts.duals[:, None] / 2)
        return cls(whole, open_legs, np.zeros_like(open_legs), legs[:-1], proof.duals.side, proof.floor)

    @property
    def bound(self) -> float:
        """Without the locked pairings. It is a bound only while no leg is in doubt."""
        duals, room = self.legs[self.open_legs], np.array(self.whole.problem.room, np.float64)
        return float(duals.sum() - self.side @ room + self.floor * len(duals))

    @property
    def is_informed(self) -> bool:
        """Duals that are mostly guessed, as for another month, would give a poor bound."""
        return bool(np.isnan(self.legs).sum() <= MOST_GUESSED * self.open_legs.sum())

    def carried_to(self, whole: AllLegs, open_legs: Flags) -> "Certificate | None":
        """None if the rules have changed. A leg in doubt has the dual that its id had."""
        if _terms(self.whole.problem) != _terms(whole.problem):
            return None
        places = {key: place for place, key in enumerate(_keys(self.whole))}
        old = np.array([places.get(key, -1) for key in _keys(whole)], np.int64)
        in_doubt = (old < 0) | self.in_doubt[old] | (open_legs & ~self.open_legs[old])
        if (new := np.flatnonzero(in_doubt & open_legs)).size:
            by_id = {self.whole.leg(place).id: place for place in np.flatnonzero(self.open_legs).tolist()}
            old[new] = [by_id.get(whole.leg(place).id, -1) for place in new.tolist()]
        duals = np.minimum(np.append(self.legs, np.nan)[old], whole.column("penalty"))
        return Certificate(whole, open_legs, in_doubt, np.where(open_legs, duals, 0.0), self.side, self.floor)


def _terms(problem: Problem) -> tuple[object, ...]:
    """All but its legs that a pairing's legality and reduced cost depend on."""
    schedule, rows = problem.schedule, problem.side_rows.rows
    return problem.profile, problem.bases, rows, schedule.period, schedule.clocks, schedule.columns


def _keys(whole: AllLegs) -> list[Hashable]:
    """A crew's copy of a leg is the same only for a crew with the same past."""
    keys: list[Hashable] = [whole.leg(place) for place in range(len(whole))]
    for flown, crews in whole.problem.crews.items():
        for twin, crew in enumerate(crews):
            for position, place in enumerate(whole.crews[crew].tolist()):
                keys[place] = flown, twin, position
    return keys
