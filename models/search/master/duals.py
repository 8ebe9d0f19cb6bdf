"""The dual values of the restricted master's rows."""

from typing import NamedTuple

from models.search.arrays import Floats
from models.search.master.cuts import Cuts


class Duals(NamedTuple):
    legs: Floats  # what covering each is worth; at most its penalty
    side: Floats  # what a unit of each side row costs; never negative
    cuts: Cuts

    @classmethod
    def of(cls, legs: Floats, side: Floats) -> "Duals":
        return cls(legs, side, Cuts.none(len(legs)))
