"""The restricted master problem: set partitioning of the open legs by the columns that are known so far."""

from copy import copy
from math import inf

import numpy as np

from models.domain.schedule import HOUR
from models.search.arrays import Flags, Floats, Ints
from models.search.master.columns import Columns
from models.search.master.cuts import Cuts
from models.search.master.duals import Duals
from models.search.master.multipliers import LinearProgram, relax
from models.search.network.network import Network
from models.search.run import Run

MOST_STIFFENING = 64
SIDE_WEIGHT = 0.3  # of a column's largest entry in a side row, where that in a leg's row is 1


class RestrictedMaster:
    """`x` holds the pool's values in the relaxation. `unit` is what a typical leg costs."""

    def __init__(self, network: Network, room: Floats, duals: Duals | None, leeway: float) -> None:
        self.network, self.room, self.penalty = network, room, network.table.penalty
        self.open_legs = network.operable.copy()
        self.unit = float(network.guess[self.open_legs].mean()) or network.problem.penalty / 200 or 1.0
        duals = duals or Duals.of(network.guess, np.zeros(len(room)))
        self.side_limits = _side_limits(network)
        legs = np.minimum(duals.legs, self.penalty) * self.open_legs
        self.duals = Duals(legs, np.minimum(duals.side, self.side_limits), duals.cuts)
        self.pool, self.x = Columns.none(), np.zeros(0)
        self.fixed = [self.pool]
        self.stiffening = 1.0
        self._leeway = np.full(len(legs), leeway * self.unit)
        self.rising = False  # some leg has no column, and pricing has not yet been offered its penalty for one

    def copy(self) -> "RestrictedMaster":
        other = copy(self)
        other.open_legs, other.x, other.fixed = self.open_legs.copy(), self.x.copy(), [*self.fixed]
        other.duals = self.duals._replace(legs=self.duals.legs.copy())
        return other

    @property
    def open_count(self) -> int:
        return int(np.count_nonzero(self.open_legs))

    @property
    def scale(self) -> float:
        """About what the open legs cost."""
        return self.unit * self.open_count

    @property
    def value(self) -> float:
        """An estimate of the relaxation's optimum; no bound."""
        return self.dual_objective(self.duals)

    def dual_objective(self, duals: Duals) -> float:
        return float(duals.legs[self.open_legs].sum() - duals.side @ self.room - duals.cuts.duals @ duals.cuts.pairs)

    def objective(self, plan: Columns) -> float:
        """What these disjoint columns cost as a plan for the open legs."""
        left = self.open_legs & ~plan.covered(len(self.open_legs))
        charge = self.network.side.charge(self.room - plan.total_usage(self.network))
        return float(plan.cost.sum() + self.penalty[left].sum() + charge)

    def reduced_costs(self, columns: Columns, duals: Duals) -> Floats:
        covered = np.concatenate([duals.legs, -duals.cuts.duals, [0.0]])[duals.cuts.rows(columns.legs)].sum(axis=1)
        rows, amounts = columns.usage(self.network)
        return np.asarray(columns.cost - covered + (np.append(duals.side, 0.0)[rows] * amounts).sum(axis=1))

    def add(self, columns: Columns, values: Floats | float = 0.0) -> None:
        new = ~np.isin(columns.key, self.pool.key)
        self.pool = Columns.join([self.pool, columns.take(new)])
        self.x = np.append(self.x, np.broadcast_to(values, columns.size)[new])

    def keep(self, which: Flags | Ints) -> None:
        self.pool, self.x = self.pool.take(which), self.x[which]

    def trim(self, most: int) -> None:
        """Drop the dearest columns, once there are clearly more than `most`. Those in use stay."""
        most = max(most, int(np.count_nonzero(self.x > 1e-4)))
        if self.pool.size > 1.2 * most:
            merit = np.where(self.x > 1e-4, -inf, self.reduced_costs(self.pool, self.duals))
            self.keep(np.argpartition(merit, most)[:most])

    def solve(self, sweeps: int, run: Run, *, cautiously: bool = False) -> None:
        """A leg that the pool serves badly drives its dual up, and its neighbours' down. Solved `cautiously`, a dual
        may only rise by its leg's leeway, which grows if it is used up."""
        self.keep(run.random.permutation(self.pool.size))
        bare = self.open_legs & ~self.pool.covered(len(self.open_legs))
        # A cut is a row like a leg's, which may be left over for nothing.
        (old, side, cuts), (side_rows, usage) = self.duals, self.pool.usage(self.network)
        demand = np.append((self.open_legs & ~bare).astype(np.float64), cuts.pairs)
        ceiling = np.minimum(self.penalty, old + self._leeway) if cautiously else self.penalty
        penalty = np.append(ceiling, np.zeros(len(cuts.duals)))
        largest = np.full(len(side) + 1, 1e-3)
        np.maximum.at(largest, side_rows, np.abs(usage))
        weight = SIDE_WEIGHT * self.stiffening**0.4 / largest
        usage, weight = usage * weight[side_rows], weight[:-1]
        program = LinearProgram(
            cuts.rows(self.pool.legs),
            self.pool.cost,
            demand,
            penalty,
            side_rows,
            usage,
            self.room * weight,
            self.side_limits / weight,
        )
        start = np.append(old, -cuts.duals), side / weight
        self.x, duals, side = relax(
            program, self.x, *start, self.stiffening * run.parameters.stiffness * self.unit, sweeps
        )
        run.count(3e-4 + (4e-7 + 1e-8 * sweeps) * self.pool.size)
        self.rising = bool((old[bare] < self.penalty[bare]).any())
        # A leg without a column is worth its penalty. Going there by steps spares the others a shock.
        legs = np.minimum(self.penalty, np.where(bare, 3 * old.clip(0) + self.unit, duals[: len(old)]))
        if cautiously:
            legs, least = np.where(bare, ceiling, legs), run.parameters.leeway * self.unit
            self._leeway = np.where(
                legs > ceiling - 0.1 * least, 2.5 * self._leeway, np.maximum(least, self._leeway / 2)
            )
        cuts = cuts._replace(duals=np.maximum(0, -duals[len(old) :]))
        self.duals = Duals(legs, (side * weight).clip(0, self.side_limits), cuts)

    def adapt(self, found: float, rise: float) -> None:
        """Duals move by small steps. When they have far to go, as when many legs cannot be covered, the value
        keeps rising by more than pricing finds. The steps are made larger for as long as it does."""
        has_far_to_go = rise > max(0.5 * found, 0.002 * self.scale)
        self.stiffening = (
            min(MOST_STIFFENING, 2 * self.stiffening) if has_far_to_go else max(1.0, 0.8 * self.stiffening)
        )

    def fix(self, columns: Columns) -> Flags:
        """Put these disjoint columns into the plan. Gives the legs that this closes."""
        closed = columns.covered(len(self.open_legs))
        self.fixed.append(columns)
        self.open_legs &= ~closed
        self.room = self.room - columns.total_usage(self.network)
        self.duals.legs[closed] = 0
        if len((cuts := self.duals.cuts).duals):
            live = ~np.append(closed, False)[cuts.legs].any(axis=1)
            self.duals = self.duals._replace(cuts=Cuts.of(cuts.legs[live], cuts.duals[live], len(closed)))
        self.keep(~self.pool.touching(closed))
        return closed


def _side_limits(network: Network) -> Floats:
    """The most that each side row's dual may be. Floors must leave credit a cost, or no lane would be a bound."""
    side, limits = network.side, network.side.costs.copy()
    if len(floors := side.credit_floors):
        limits[floors] = np.minimum(
            limits[floors], network.problem.profile.costs.per_credit_hour / HOUR / side.most_credit_floors
        )
    return limits
