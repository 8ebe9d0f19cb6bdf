"""Completion bounds: the least reduced cost that can follow, or precede, any point of a pairing.

Credit is the greater of the duties' credit and the trip rig, so a reduced cost is the greater of two sums. Each sum
alone is a shortest path, and so is a blend of them, which is often the tighter. These three and the time away are the
four *arms*; every arm is minimised by itself. The bounds come in layers, for what is left of the limit that binds
first: see `by_duties` and `by_days`.
"""

from typing import NamedTuple

from models.search.arrays import Floats, Ints

BY_DUTIES, BY_TRIP, BLENDED, TIME = range(4)
ARMS = 4
BLEND = 0.2  # the trip rig's part in the blend; it decides the credit of few good pairings


class Hops(NamedTuple):
    """Duties, or the best of all duties between two legs. Those of first leg i are `start[i]:start[i + 1]`."""

    start: Ints
    last: Ints
    value: Floats  # [hop, arm]


class Tariff(NamedTuple):
    """What each arm pays outside duties."""

    per_minute: Floats
    per_layover: Floats
    per_pairing: Floats  # [base]
