"""Plans from columns: by taking them greedily, or by stage 3."""

from math import inf

import numpy as np

from models.evaluate.packing import Packing
from models.search.arrays import Ints
from models.search.master.columns import Columns
from models.search.master.restricted import RestrictedMaster
from models.search.run import Run
from models.stages.partition import Partitioning, SideConstraints, partition


def _usage_lists(master: RestrictedMaster, columns: Columns) -> list[list[tuple[int, float]]]:
    rows, amounts = (array.tolist() for array in columns.usage(master.network))
    return [[term for term in zip(*both, strict=True) if term[0] >= 0] for both in zip(rows, amounts, strict=True)]


def disjoint(master: RestrictedMaster, order: Ints, enough_legs: float = inf, certain: float = 1.0) -> Columns:
    """Take the pool's columns in this order while they fit; past `enough_legs`, only those of a `certain` value."""
    pool = master.pool.take(order)
    rows, amounts = pool.usage(master.network)
    soft_duals = np.append(master.duals.side * (master.network.side.costs < inf), 0.0)
    loss = pool.cost + (soft_duals[rows] * amounts).sum(axis=1) - pool.summed(master.penalty)
    worthwhile = (loss <= 0.05 * master.unit * bool(soft_duals.any())).tolist()
    packing, chosen = Packing(master.network.problem.side_rows, master.room.tolist()), []
    candidates = zip(master.x[order].tolist(), pool.legs.tolist(), _usage_lists(master, pool), strict=True)
    for column, (value, legs, usage) in enumerate(candidates):
        if len(packing.taken) >= enough_legs and value < certain:
            break
        if worthwhile[column] and packing.add([leg for leg in legs if leg >= 0], usage):
            chosen.append(column)
    return pool.take(np.array(chosen, np.int64))


def rounded(master: RestrictedMaster) -> Columns:
    """A plan for the open legs, at once."""
    return disjoint(master, np.argsort(-master.x, kind="stable"))


def choose(master: RestrictedMaster, columns: Columns, known: Columns, effort: float, run: Run) -> tuple[Columns, bool]:
    """Stage 3 over the open legs: the best plan of these columns and a known plan's, and whether that is proved."""
    columns = Columns.join([known, columns.take(~np.isin(columns.key, known.key))])
    row = np.append(np.cumsum(master.open_legs) - 1, -1)
    covers = [[leg for leg in legs if leg >= 0] for legs in row[columns.legs].tolist()]
    side = SideConstraints(_usage_lists(master, columns), master.room.tolist(), master.network.side.costs.tolist())
    penalties = master.network.table.penalty[master.open_legs].tolist()
    problem = Partitioning(master.open_count, covers, columns.cost.tolist(), penalties, side)
    choice = partition(problem, run.budget, hint=range(known.size), seed=int(run.random.integers(2**31)), effort=effort)
    run.count(0.01 + 1e-4 * columns.size + (0 if choice and choice.proved else effort))
    if not (choice and choice.proved):
        run.note_clock()
    chosen = columns.take(np.array(choice.columns, np.int64)) if choice else known
    return min(known, chosen, key=master.objective), bool(choice and choice.proved)


def best_of_pool(master: RestrictedMaster, known: Columns, most: int, effort: float, run: Run) -> Columns:
    """Stage 3 over the `most` columns of least reduced cost, and the known plan."""
    reduced = master.reduced_costs(master.pool, master.duals)
    order = np.argsort(reduced - master.unit * master.x, kind="stable")[:most]
    order = order[reduced[order] < master.objective(known) - master.value + 0.1 * master.unit]
    return choose(master, master.pool.take(order), known, effort, run)[0]
