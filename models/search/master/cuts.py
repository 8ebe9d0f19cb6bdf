"""Odd-set cuts: in a set of 2k + 1 legs, the pairings of a plan operate at most k pairs.

The relaxation breaks that by flying a ring of pairings at half strength, each with two of the legs. Forbidding it
raises the bound and leads a dive away from trouble.
"""

from typing import NamedTuple

import numpy as np

from models.search.arrays import Floats, Ints, inline, lean_kernel

CUTS_A_LEG = 6
LARGEST_SET = 9
MOST_ODD = 0.75  # a cut is broken by half of what its odd columns' shares lack of 1
TRIES = 4  # from each leg


class Cuts(NamedTuple):
    legs: Ints  # [cut], padded with -1
    pairs: Floats  # how many a plan may have
    duals: Floats  # what a pair costs
    of_leg: Ints  # [leg], padded with -1

    @classmethod
    def of(cls, legs: Ints, duals: Floats, leg_count: int) -> "Cuts":
        cut, position = np.nonzero(legs >= 0)
        order = np.argsort(legs[cut, position], kind="stable")
        sorted_legs, of_leg = legs[cut, position][order], np.full((leg_count, CUTS_A_LEG), -1, np.int32)
        of_leg[sorted_legs, np.arange(len(order)) - np.searchsorted(sorted_legs, sorted_legs)] = cut[order]
        return cls(legs, ((legs >= 0).sum(axis=1) // 2).astype(np.float64), duals, of_leg)

    @classmethod
    def none(cls, leg_count: int) -> "Cuts":
        return cls.of(np.zeros((0, LARGEST_SET), np.int64), np.zeros(0), leg_count)

    def rows(self, operated: Ints) -> Ints:
        """The columns' legs, and then a cut for each pair that they have in it, numbered on from the legs."""
        if not len(self.duals):
            return operated
        rows = np.full((len(operated), operated.shape[1] * (1 + CUTS_A_LEG // 2)), -1, np.int32)
        return rows[:, : _add_cuts(operated, self.of_leg, np.zeros(len(self.duals), np.int64), rows)].copy()


@lean_kernel
def _add_cuts(operated: Ints, of_leg: Ints, hits: Ints, rows: Ints) -> int:
    widest = width = operated.shape[1]
    for column in range(len(operated)):
        at = width
        for change in (1, -1):
            for position in range(width):
                leg = rows[column, position] = operated[column, position]
                for slot in range(CUTS_A_LEG if leg >= 0 else 0):
                    cut = of_leg[leg, slot]
                    if cut >= 0:
                        hits[cut] += change
                        if change == 1 and hits[cut] % 2 == 0:
                            rows[column, at] = len(of_leg) + cut
                            at += 1
        widest = max(widest, at)
    return int(widest)


class Support(NamedTuple):
    """The columns of fractional share. Those with leg i are `columns[start[i]:start[i + 1]]`."""

    operated: Ints
    start: Ints
    columns: Ints
    gain: Floats  # [column]: its share while it has an even count of the set's legs, else minus that
    free: Ints  # [leg]: room for more cuts; negative while it is in the set


@inline
def _oddness_with(support: Support, leg: int, oddness: float) -> float:
    for entry in range(support.start[leg], support.start[leg + 1]):
        oddness += support.gain[support.columns[entry]]
    return oddness


@inline
def _toggle(support: Support, leg: int) -> None:
    support.free[leg] *= -1
    for entry in range(support.start[leg], support.start[leg + 1]):
        support.gain[support.columns[entry]] *= -1


@lean_kernel
def _grow_sets(support: Support, noise: Floats, sets: Ints, oddness: Floats) -> None:
    """From each set's first leg, greedily add the leg that leaves the least share with an odd count of the set's legs.

    Each set is cut back to the odd size at which that share, its `oddness`, was least.
    """
    drawn = 0
    for number in range(len(sets)):
        members, odd, size, best_size = sets[number], 0.0, 0, 0
        leg = members[0]
        while leg >= 0:
            members[size], odd, size = leg, _oddness_with(support, leg, odd), size + 1
            _toggle(support, leg)
            if size % 2 and size > 1 and odd + 0.02 * size < oddness[number]:
                oddness[number], best_size = odd + 0.02 * size, size
            leg, least = -1, 3.0
            for member in members[: size if size < len(members) else 0]:
                for column in support.columns[support.start[member] : support.start[member + 1]]:
                    for other in support.operated[column]:
                        if support.gain[column] < 0 and other >= 0 and support.free[other] > 0:
                            drawn, then = (drawn + 1) % len(noise), _oddness_with(support, other, odd)
                            # An even set with little oddness is two legs that are flown together anyway.
                            if then + noise[drawn] < least and (size % 2 == 0 or then > 0.3):
                                leg, least = other, then + noise[drawn]
        for position in range(size):
            _toggle(support, members[position])
            members[position] = members[position] if position < best_size else -1


def separate(cuts: Cuts, operated: Ints, share: Floats, random: np.random.Generator) -> Cuts:
    """The cuts that still have a dual, and new ones that the solution breaks, no two of them with a leg in common."""
    leg_count, binding = len(cuts.of_leg), cuts.duals > 1e-6 * cuts.duals.max(initial=0)
    kept = cuts.legs[binding]
    free = CUTS_A_LEG - np.bincount(kept[kept >= 0], minlength=leg_count)
    used = (share > 0.01) & (share < 0.99)
    operated, share = operated[used], share[used]
    column, position = np.nonzero(operated >= 0)
    legs = operated[column, position]
    free[np.bincount(legs, share[column], leg_count) < 0.9] = 0
    order = np.argsort(legs)
    support = Support(operated, np.searchsorted(legs[order], np.arange(leg_count + 1)), column[order], share, free)
    sets = np.full((TRIES * np.count_nonzero(free), LARGEST_SET), -1, np.int64)
    sets[:, 0], oddness = np.tile(np.flatnonzero(free), TRIES), np.ones(len(sets))
    _grow_sets(support, random.uniform(0, 0.3, 10_007), sets, oddness)
    taken: set[int] = set()
    new = []
    for members in sets[np.argsort(oddness)[: np.count_nonzero(oddness < MOST_ODD)]].tolist():
        if taken.isdisjoint(members):
            taken.update(leg for leg in members if leg >= 0)
            new.append(members)
    chosen = np.concatenate([kept, np.array(new, np.int64).reshape(-1, LARGEST_SET)])
    return Cuts.of(chosen, np.append(cuts.duals[binding], np.zeros(len(new))), leg_count)
