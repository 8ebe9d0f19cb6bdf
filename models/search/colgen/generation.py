"""Column generation: the relaxation and the pricing in turn, over the legs that are still open."""

from copy import copy
from math import inf

import numpy as np

from models.domain.progress import Budget
from models.domain.schedule import HOUR
from models.evaluate.check import ROUNDING
from models.search.arrays import UNLIMITED, Flags, Floats, Ints
from models.search.master.columns import Columns
from models.search.master.cuts import Cuts, separate
from models.search.master.relaxation import Program, relax
from models.search.network.network import Network
from models.search.pricing.shortlist import ANY, Duals, Shortlist, shortlist
from models.search.pricing.subproblem import Priced, price
from models.search.pricing.walk import Aim

STIFFNESS = 0.08  # in typical legs. Softer duals price steadier; stiffer ones settle sooner
COLUMNS_A_LEG = 5
SHORTLIST_LIFE = 4  # rounds
MOST_EFFORT = 4000


def first_duals(network: Network) -> Duals:
    """A guess: somewhat more than what each leg costs in a pairing that wastes nothing."""
    profile, table = network.profile, network.timetable
    duration = table.arrival - table.departure
    credit = duration * max(1.15, 1.5 * profile["cost.duty_rig"], 4 * profile["cost.trip_rig"])
    by_hour = credit * profile["cost.per_credit_hour"] + 3 * duration * profile["cost.per_away_hour"]
    by_leg = profile["cost.per_pairing"] / 8 + profile["cost.per_layover"] / 5 + profile["cost.per_connection_hour"] / 2
    legs = np.minimum(by_hour / HOUR + by_leg, network.problem.penalty)
    return Duals.of(legs * network.operable, np.zeros(len(network.problem.quotas)))


class Generation:
    """`unit` is what a typical leg costs; every tolerance is a share of it, so the scale of the costs is immaterial."""

    def __init__(
        self, network: Network, room: Floats, duals: Duals, budget: Budget, seed: int, workers: int = 1
    ) -> None:
        self.network, self.room, self.budget, self.workers = network, room.copy(), budget, workers
        self.random = np.random.default_rng(seed)
        self.open_legs = network.operable.copy()
        self.penalty = network.problem.penalty
        guess = first_duals(network).legs[self.open_legs]
        self.unit = float(guess.mean()) or self.penalty / 200 or 1.0
        self.duals = duals._replace(legs=duals.legs * self.open_legs)
        self.pool = Columns.from_pairings(network, [])
        self.share = np.zeros(0)
        self.fixed = [self.pool]
        self.banned: Ints = np.sort(Columns.from_pairings(network, network.problem.forbidden).key)
        self.shortlists: list[Shortlist] = []
        self.relaxed = False  # are illegal columns let in?
        self.illegal_share = 0.0
        self.quota = 30
        self.gain = inf  # what the last pricing found, as a sum of reduced costs
        self.effort = 300
        self.thorough = False
        self.rising = False  # some leg has no column, and pricing has not yet offered the penalty for one
        self._age = 0

    @property
    def scale(self) -> float:
        return self.unit * self.open_count

    @property
    def open_count(self) -> int:
        return int(np.count_nonzero(self.open_legs))

    @property
    def has_all_duties(self) -> bool:
        return all(short.whole for short in self.shortlists)

    @property
    def value(self) -> float:
        """An estimate of the relaxation's optimum over the open legs; no bound."""
        return self.worth(self.duals)

    def worth(self, duals: Duals) -> float:
        return float(duals.legs[self.open_legs].sum() - duals.quotas @ self.room - duals.cuts.price @ duals.cuts.pairs)

    def reduced_costs(self, columns: Columns, duals: Duals) -> Floats:
        covered = np.concatenate([duals.legs, -duals.cuts.price, [0.0]])[duals.cuts.rows(columns.legs)].sum(axis=1)
        return np.asarray(columns.cost - covered + columns.usage(self.network) @ duals.quotas)

    def shortlists_for(self, duals: Duals, below: float, quota: int, fine: bool = False) -> list[Shortlist]:
        network = self.network
        return [
            shortlist(
                network, crew.fine() if fine else crew, self.open_legs, duals, below, quota, self.budget, self.workers
            )
            for crew in network.crews
        ]

    def refresh(self) -> None:
        """Choose the duties anew, unless all are at hand."""
        if not self.shortlists or not self.has_all_duties:
            self.shortlists = self.shortlists_for(self.duals, ANY, self.quota)
        self._age = 0

    def price(self, shortlists: list[Shortlist], duals: Duals, aim: Aim, most: int) -> Priced:
        parts, thorough = [], True
        workers = self.workers if sum(len(short.duties.last) for short in shortlists) > 50_000 else 1
        for turn in self.random.permutation(len(shortlists)):
            columns, duals, whole = price(
                self.network, shortlists[turn], duals, aim, most, self.banned, self.budget, workers
            )
            parts.append(columns)
            thorough &= whole
        return Priced(Columns.join(parts) if len(parts) > 1 else parts[0], duals, thorough)

    def add(self, columns: Columns, share: float = 0.0) -> None:
        if not self.relaxed and not columns.legal.all():
            self.banned = np.union1d(self.banned, columns.key[~columns.legal])
            columns = columns.take(columns.legal)
        columns = columns.take(~np.isin(columns.key, self.pool.key))
        self.pool = Columns.join([self.pool, columns])
        self.share = np.append(self.share, np.full(columns.size, share))

    def keep(self, which: Flags | Ints) -> None:
        self.pool, self.share = self.pool.take(which), self.share[which]

    def aim(self, most_duties: int) -> Aim:
        return Aim(-1e-3 * self.unit, 1.0, self.relaxed, most_duties, 3, self.effort, 2)

    def round(self, sweeps: int) -> None:
        if not self.shortlists or self._age >= SHORTLIST_LIFE:
            self.refresh()
        self._age += 1
        # Rules that only filter strike long pairings most, so while they strike many, look at short ones too.
        layers = max(crew.most_duties for crew in self.network.crews)
        most_duties = int(self.random.integers(1, layers + 1)) if self.random.random() < self.illegal_share else layers
        found = self.price(self.shortlists, self.duals, self.aim(most_duties), 2 * self.open_count + 50)
        self.gain = self.value - self.worth(found.duals)
        self.thorough = found.thorough and most_duties == layers and (self._age == 1 or self.has_all_duties)
        if not self.relaxed and found.columns.size:
            self.illegal_share = (self.illegal_share + min(1.0, 2 * float(np.mean(~found.columns.legal)))) / 2
        self.add(found.columns)
        before = self.value
        self.relax(sweeps)
        self.gain += abs(self.value - before)
        self._trim()

    def relax(self, sweeps: int) -> None:
        self.keep(self.random.permutation(self.pool.size))
        bare = self.open_legs & ~self.pool.covered(len(self.open_legs))
        if self.pool.size:
            # A cut is a row like a leg's, which may be left over for nothing.
            cuts, legs, usage = self.duals.cuts, len(bare), self.pool.usage(self.network)
            penalty = np.append(np.full(legs, self.penalty), np.zeros(len(cuts.price)))
            demand = np.append((self.open_legs & ~bare).astype(np.float64), cuts.pairs)
            scale = 0.3 / np.maximum(usage.max(axis=0), ROUNDING)  # so that a quota weighs less than a leg
            rows = cuts.rows(self.pool.legs)
            program = Program(rows, self.pool.cost, usage * scale, self.room * scale, demand, penalty)
            start = np.append(self.duals.legs, -cuts.price), self.duals.quotas / scale
            self.share, duals, quotas = relax(program, self.share, *start, STIFFNESS * self.unit, sweeps)
            cuts = cuts._replace(price=np.maximum(0, -duals[legs:]))
            self.duals = Duals(np.where(bare, self.duals.legs, duals[:legs]), quotas * scale, cuts)
        self.rising = bool((self.duals.legs[bare] < self.penalty).any())
        # A leg without a column is worth the penalty. Going there by steps spares the others a shock.
        self.duals.legs[bare] = np.minimum(self.penalty, 3 * np.maximum(self.duals.legs[bare], 0) + self.unit)

    def _trim(self) -> None:
        most = COLUMNS_A_LEG * self.open_count + 200
        if self.pool.size > 1.2 * most:
            merit = np.where(self.share > 1e-4, -inf, self.reduced_costs(self.pool, self.duals))
            self.keep(np.argpartition(merit, most)[:most])

    def converge(self, share: float, most_rounds: int, budget: Budget, most_effort: int = MOST_EFFORT) -> None:
        """Go on until a thorough pricing finds less than this share of the legs' worth."""
        for _ in range(most_rounds):
            self.round(40 if self.gain > 0.02 * self.scale else 100)
            if self.rising and not budget.spent:
                continue
            if budget.spent or (self.gain < share * self.scale and (self.thorough or self.effort >= most_effort)):
                return
            if self.gain < 10 * share * self.scale and self.effort < most_effort:
                self.effort, self.quota, self._age = 2 * self.effort, self.quota * 4 // 3, UNLIMITED

    def tighten(self, most_rounds: int, budget: Budget, enough: float = inf) -> None:
        """Add cuts that the relaxation breaks and settle again, while that raises its value and it is not `enough`."""
        values = [self.value]
        for _ in range(most_rounds):
            stalled = len(values) > 2 and values[-1] - values[-3] < 5e-5 * self.scale
            if stalled or budget.spent or self.value - self.gain > enough:
                return
            cuts = separate(self.duals.cuts, self.pool.legs, self.share, self.random)
            self.duals = self.duals._replace(cuts=cuts)
            if cuts.price.all():  # none is new
                return
            self.relax(200)
            for _ in range(2):
                self.round(200)
            values.append(self.value)

    def fork(self, budget: Budget, workers: int) -> "Generation":
        """A copy that goes its own way."""
        other = copy(self)
        other.budget, other.workers, other.random = budget, workers, self.random.spawn(1)[0]
        other.open_legs, other.share, other.fixed = self.open_legs.copy(), self.share.copy(), [*self.fixed]
        other.duals = self.duals._replace(legs=self.duals.legs.copy())
        return other

    def fix(self, columns: Columns) -> None:
        """Put these disjoint columns into the plan, and close their legs."""
        closed = columns.covered(len(self.open_legs))
        self.fixed.append(columns)
        self.open_legs &= ~closed
        self.room = self.room - columns.usage(self.network).sum(axis=0)
        self.duals.legs[closed] = 0
        if len((cuts := self.duals.cuts).price):
            live = ~np.append(closed, False)[cuts.legs].any(axis=1)
            self.duals = self.duals._replace(cuts=Cuts.of(cuts.legs[live], cuts.price[live], len(closed)))
        self.keep(~self.pool.touching(closed))
        self.shortlists = [short.without(closed) for short in self.shortlists]
