"""A pairing's reduced cost under given duals, in the two forms that pricing needs.

Credit is the greatest of several criteria, so a reduced cost is no sum along the pairing. But it is at least the sum
that any one criterion gives, or any mixture of them. A *lane* is such a sum, and its least value is a shortest path.
There are four: the duties' credit, a blend of it with a little of the other criteria (the rigs), and two with more of
the rigs. Where time can run out, the last lane sums the time away instead.
"""

from typing import NamedTuple

import numpy as np

from models.domain.schedule import HOUR
from models.search.arrays import NEVER, Floats
from models.search.network.bases import BaseGroup, Layers
from models.search.network.network import CrewClass, Network

BY_DUTIES, BLENDED, BY_RIGS, LAST = range(4)
CREDIT = LAST  # a duty has the same value in the last two lanes, so the last place holds its credit


class Closing(NamedTuple):
    """What ends a pairing, exactly. A first day is taken modulo the size of its axis."""

    fixed: Floats  # [base, first day, days - 1, duties - 1]
    rate: Floats  # [base, first day, days - 1]: of a minute of credit; never negative
    criteria: Floats
    per_minute: float
    # A label is no worse than another if each of these sums is: its reduced cost so far, plus its credit and its time
    # away at these rates. [base, sum, 2]
    rates_compared: Floats
    days_matter: bool


class Lanes(NamedTuple):
    per_credit: Floats  # [base, lane]
    surcharge: Floats  # the part of `per_credit` that the duties' values lack, since bases share those
    per_minute: Floats
    closing: Floats  # [base, first day, layer, lane]
    timed: bool
    layers: Layers


class Rates:
    """The pay of one class of crews, with the duals of the side rows added."""

    def __init__(self, network: Network, crew: CrewClass, side_duals: Floats, blends: tuple[float, float]) -> None:
        side, self._analysis = network.side, network.analysis
        duals = np.append(side_duals, 0.0)[side.row]
        self._fixed = (duals * side.fixed).sum(axis=3)
        hourly = network.problem.profile.costs.per_credit_hour
        self._rate = np.maximum(0.0, hourly / HOUR + (duals * side.per_credit_minute).sum(axis=3))
        self._blends = np.array([0, *blends, blends[1]])
        least = min(float(self._rate[group.bases].min()) for group in crew.groups)
        self.shared: Floats = least * (1 - self._blends)  # what duties' values charge for credit

    def closing(self, group: BaseGroup, most_duties: int) -> Closing:
        days = np.minimum(np.arange(group.most_days), self._fixed.shape[2] - 1)
        fixed = group.closing[:, None] + self._fixed[group.bases][:, :, days, None]
        fixed[..., most_duties:] = NEVER
        rate, criteria = np.ascontiguousarray(self._rate[group.bases][:, :, days]), self._analysis.criteria
        extremes = [rate.min(axis=(1, 2)), rate.max(axis=(1, 2))]
        factors = np.concatenate(
            [one[:, None, None] * criteria[:, :2] for one in extremes[: 1 + _differ(*extremes)]], 1
        )
        per_minute = self._analysis.per_minute_away
        compared = factors + np.array([0, per_minute])
        return Closing(np.ascontiguousarray(fixed), rate, criteria, per_minute, compared, group.days_matter)

    def lanes(self, closing: Closing, layers: Layers) -> Lanes:
        duties, rigs = closing.criteria[0], closing.criteria[1:] if len(closing.criteria) > 1 else np.zeros((1, 4))
        timed = bool(len(rigs) < 2 or self._analysis.most_away or not layers.days)
        others = [rigs.mean(axis=0)] * 2 if timed else [rigs[0], rigs[1:].mean(axis=0)]
        mixed = duties + self._blends[:, None] * (np.array([duties, rigs.mean(axis=0), *others]) - duties)
        of_credit, of_minutes, of_days, fixed = closing.rate.min(axis=(1, 2))[None, :, None] * mixed.T[:, None]
        days = np.arange(1, closing.fixed.shape[2] + 1)[:, None]
        # [base, first day, duties - 1, days - 1, lane]
        ends = closing.fixed.swapaxes(2, 3)[..., None] + (fixed[:, None] + of_days[:, None] * days)[:, None, None]
        per_minute = of_minutes + closing.per_minute
        if timed:
            per_minute[:, LAST], ends[..., LAST] = 1.0, NEVER * (ends[..., LAST] > NEVER / 2)
        ends = ends if layers.days else ends.min(axis=3, keepdims=True)
        ends = ends if layers.duties and not layers.strays else ends.min(axis=2, keepdims=True)
        ends = np.concatenate([np.full_like(ends, NEVER), ends], axis=2) if layers.strays else ends
        ends = np.ascontiguousarray(ends.reshape(*ends.shape[:2], layers.size, 4))
        surcharge = of_credit - self.shared
        surcharge[:, LAST] *= not timed
        of_credit[:, LAST] *= not timed
        return Lanes(of_credit, surcharge, per_minute, ends, timed, layers)


def _differ(first: Floats, second: Floats) -> bool:
    return bool((first != second).any())
