"""Column generation: the restricted master and the pricing in turn, over the legs that are still open."""

from collections.abc import Callable
from copy import copy
from math import inf

import numpy as np

from models.rules.trees.analysis import UNLIMITED
from models.search.arrays import POSSIBLE, Flags, Floats, Ints
from models.search.master.columns import Columns
from models.search.master.cuts import separate
from models.search.master.duals import Duals
from models.search.master.restricted import RestrictedMaster
from models.search.network.flown import frozen_network
from models.search.parameters import Breadth
from models.search.pricing.duty_set import DutySet, duty_sets
from models.search.pricing.shortlist import Selection, Shortlist, shortlist
from models.search.pricing.subproblem import Priced, price
from models.search.pricing.walk import Goal
from models.search.run import Run


class ColumnGeneration:
    def __init__(self, duties: list[DutySet], room: Floats, run: Run, duals: Duals | None = None) -> None:
        self.duties, self.network, self.run = duties, duties[0].network, run
        self.master = RestrictedMaster(self.network, room, duals, run.parameters.leeway)
        self.breadth = run.parameters.breadth
        self.banned: Ints = np.sort(Columns.forbidden(self.network).key)
        self.shortlists: list[Shortlist] = []
        self.is_warm = False  # its duals started near their optimum
        self.relaxed = False  # the master takes pairings as pricing sees them, illegal ones too
        self.gain = inf  # what the last round found, as a sum of reduced costs
        self.exhausted = False  # the last round missed no pairing of a fresh shortlist
        self._illegal_share = 0.0
        self._age = 0
        self._unpaid = 0.0  # the work of the last refresh, less that of the rounds since
        self._strays: list[DutySet] = []

    def fork(self, run: Run) -> "ColumnGeneration":
        """A copy that goes its own way."""
        other = copy(self)
        other.run, other.master = run, self.master.copy()
        return other

    def shortlists_for(self, duals: Duals, selection: Selection) -> list[Shortlist]:
        network, run = self.network, self.run
        if selection.for_proof and network.lacks_strays and not self._strays:
            self._strays = duty_sets(
                frozen_network(network.problem, network.table, network.operable, run, strays=True),
                inf,
                run,
                store=False,
            )
        duties = self.duties + self._strays * selection.for_proof
        return [shortlist(every, self.master.open_legs, duals, selection, run) for every in duties]

    def refresh(self) -> None:
        """Choose the duties anew, unless all are at hand."""
        if not self.shortlists or not all(short.whole for short in self.shortlists):
            room = self.run.parameters.priced_duties // (self.master.open_count * len(self.duties))
            self.shortlists, started = [], self.run.meter.work
            most = min(self.breadth.duties, max(self.run.parameters.first_pace.breadth.duties, room))
            self.shortlists = self.shortlists_for(self.master.duals, Selection(POSSIBLE, most))
            self._unpaid = self.run.meter.work - started
        self._age = 0

    def price(self, shortlists: list[Shortlist], duals: Duals, goal: Goal, most: int) -> Priced:
        return price(shortlists, duals, goal, most, self.banned, self.run)

    def add(self, columns: Columns) -> None:
        if self.relaxed:
            return self.master.add(columns._replace(cost=columns.estimate))
        # Pricing would find these again and again.
        if (misjudged := ~columns.legal | (columns.cost > columns.estimate + 1e-3 * self.master.unit)).any():
            self.banned = np.union1d(self.banned, columns.key[misjudged])
            columns = columns.take(columns.legal)
        return self.master.add(columns)

    def round(self, sweeps: int, cautiously: bool = False) -> None:
        master, run, parameters = self.master, self.run, self.run.parameters
        # Where rounds are cheap beside a pass over all duties, as late in a dive, a shortlist is kept for longer.
        if not self.shortlists or self._age >= parameters.shortlist_life * (4 if self._unpaid > 0.2 else 1):
            self.refresh()
        self._age, started = self._age + 1, run.meter.work
        # Rules that only filter strike long pairings most, so while they strike many, look at short ones too.
        longest = max(group.most_duties for crew in self.network.classes for group in crew.groups)
        most_duties = int(run.random.integers(1, longest + 1)) if run.random.random() < self._illegal_share else longest
        goal = Goal(
            -1e-3 * master.unit,
            1.0,
            parameters.finds,
            self.breadth.labels,
            most_duties,
            self.relaxed,
            fine=self.breadth.labels > parameters.fine_labels,
        )
        found, before = self.price(self.shortlists, master.duals, goal, 2 * master.open_count + 50), master.value
        is_fresh = self._age == 1 or all(short.whole for short in self.shortlists)
        self.exhausted = found.exhausted and most_duties == longest and is_fresh
        if not self.relaxed and found.columns.size:
            self._illegal_share = (self._illegal_share + min(1.0, 2 * float(np.mean(~found.columns.legal)))) / 2
        self.add(found.columns)
        master.solve(sweeps, run, cautiously=cautiously)
        priced_out, rise = before - master.dual_objective(found.duals), master.value - before
        self.gain = priced_out + abs(rise)
        master.adapt(priced_out, rise * (not master.rising))
        self._unpaid -= run.meter.work - started
        master.trim(parameters.columns_a_leg * master.open_count + 200)

    def converge(
        self,
        share: float,
        most_rounds: int,
        until: Run | None = None,
        widen: bool = True,
        on_round: Callable[[int, "ColumnGeneration"], None] = lambda *_: None,
    ) -> None:
        """Go on until the widest pricing finds less than this share of the legs' worth, or `until` is spent."""
        master, parameters = self.master, self.run.parameters
        most_labels, sweeps = parameters.most_labels if widen else 0, parameters.sweeps
        for number in range(1, most_rounds + 1):
            if self.gain > parameters.rough_gain * master.scale:
                self.round(sweeps.usual if self.is_warm else sweeps.rough, cautiously=self.is_warm)
            else:
                self.round(sweeps.fine if self.gain < parameters.fine_gain * master.scale else sweeps.usual)
            on_round(number, self)
            if (until or self.run).spent:
                return
            if master.rising:
                continue
            if self.gain < share * master.scale and (self.exhausted or self.breadth.labels >= most_labels):
                return
            if self.gain < 10 * share * master.scale and self.breadth.labels < most_labels:
                self.breadth = Breadth(self.breadth.duties * 4 // 3, 2 * self.breadth.labels)
                if self.breadth.duties * master.open_count * len(self.duties) <= parameters.priced_duties:
                    self._age = UNLIMITED

    def tighten(self, most_rounds: int, until: Run | None = None, enough: float = inf) -> None:
        """Add cuts that the relaxation breaks and settle again, while that raises its value and it is not `enough`."""
        master, values = self.master, [self.master.value]
        for _ in range(most_rounds):
            stalled = len(values) > 2 and values[-1] - values[-3] < 5e-5 * master.scale
            if stalled or master.value - self.gain > enough or (until or self.run).spent:
                return
            cuts = separate(master.duals.cuts, master.pool.legs, master.x, self.run.random)
            self.run.count(1e-3 + 2e-5 * master.open_count)
            master.duals = master.duals._replace(cuts=cuts)
            if cuts.duals.all():  # none is new
                return
            master.solve(self.run.parameters.sweeps.cutting, self.run)
            for _ in range(2):
                self.round(self.run.parameters.sweeps.cutting)
            values.append(master.value)

    def close(self, closed: Flags) -> None:
        """Drop the duties of legs that the master has closed."""
        self.shortlists = [short.without(closed) for short in self.shortlists]
