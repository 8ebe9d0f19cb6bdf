"""Where a small fleet's crews are likely to rest, in the network of a large airline whose other legs they can ride.

A rest at an airport that the fleet does not serve lies between two deadheads, and seldom pays. Proofs consider all.
"""

import numpy as np

from models.domain.schedule import DAY
from models.search.arrays import Flags, Floats
from models.search.network.network import CrewClass, Network
from models.search.run import Run

DETOUR = 2 * DAY  # how long before or after a leg that is hard to cover a crew may be anywhere


def likely_ends(network: Network, crew: CrewClass, duals: Floats, run: Run) -> tuple[Flags, Flags] | None:
    """The legs that a duty is likely to start with, and to end with. None if those are most of them."""
    table, own = network.table, network.operable & crew.fleet
    bases = [home.base for group in crew.groups for home in group.homes]
    is_station = np.zeros(max(int(table.origin.max()), int(table.destination.max()), *bases) + 1, np.bool_)
    is_station[bases] = is_station[table.origin[own]] = is_station[table.destination[own]] = True
    starts, ends = is_station[table.origin], is_station[table.destination]
    dear = network.guess + run.parameters.dear * network.guess[own].mean()
    if len(hard := table.departure[(duals > 0) & (duals >= np.minimum(dear, table.penalty / 2)) & (table.penalty > 0)]):
        if table.period:
            return None
        is_near = np.searchsorted(hard, table.departure - DETOUR) < np.searchsorted(hard, table.departure + DETOUR)
        starts, ends = starts | is_near, ends | is_near
    return (starts, ends) if np.count_nonzero(~(starts & ends)) > max(run.parameters.large, len(table) / 2) else None
