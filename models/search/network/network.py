"""A problem, or a part of one, as pricing sees it."""

from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from models.domain.schedule import HOUR
from models.evaluate.problem import Problem
from models.rules import Scope
from models.rules.facts import Home
from models.rules.trees.analysis import UNLIMITED
from models.rules.trees.evaluation import Program
from models.rules.trees.nodes import ZERO, joined
from models.search.arrays import NEVER, POSSIBLE, Flags, Floats, Ints
from models.search.network.analysis import DUTY_MEASURES, Analysis, analysis_of
from models.search.network.bases import BaseGroup, base_group, most_away
from models.search.network.body_clocks import body_clocks
from models.search.network.connections import Connections, connections
from models.search.network.facts import LegColumns, duty_ends
from models.search.network.legs import LegTable
from models.search.network.side_table import SideTable, side_table
from models.search.run import Run


@dataclass(frozen=True)
class CrewClass:
    """One fleet, and bases whose duties obey the same rules at the same cost. They share their duties."""

    groups: list[BaseGroup]
    fleet: Flags  # the legs that it may operate
    duty_caps: Ints  # [first leg, operated legs, measure]; -1 where no such duty is legal
    may_end: Flags  # [last leg]

    @property
    def home(self) -> Home:
        return self.groups[0].homes[0]


@dataclass(frozen=True)
class Network:
    problem: Problem
    analysis: Analysis
    table: LegTable
    operable: Flags
    leg_cost: Floats  # [leg, ridden]; NEVER where a crew may not take it so
    connections: Connections
    classes: list[CrewClass]
    side: SideTable
    all_duty_sizes: bool  # the caps reach as many legs as a duty can have

    @property
    def complete(self) -> bool:
        """No legal pairing is missing from it."""
        groups = (group.complete for crew in self.classes for group in crew.groups)
        return self.connections.complete and self.all_duty_sizes and all(groups)

    @property
    def reaches_far(self) -> bool:
        return any(group.graph.by_base.far.any() for crew in self.classes for group in crew.groups)

    @property
    def lacks_strays(self) -> bool:
        """It takes crews to stay in their usual state, though they can rest at far airports."""
        return self.reaches_far and not self.analysis.lenient

    def thinned(self, most: int) -> "Network":
        return replace(self, connections=self.connections.thinned(self.table, most))

    @cached_property
    def guess(self) -> Floats:
        """For each leg, somewhat more than it costs in a pairing that wastes nothing. It sets the scale of things."""
        table, analysis, group = self.table, self.analysis, self.classes[0].groups[0]
        block = table.arrival - table.departure
        _, per_minute, per_day, _ = analysis.criteria.max(axis=0)
        credit = block * max(1.15, _usual_duty_credit(self) / (6 * HOUR), 4 * per_minute, per_day / (5 * HOUR))
        by_time = credit * self.problem.profile.costs.per_credit_hour / HOUR + 3 * block * analysis.per_minute_away
        rests = group.graph.by_base.layover[0] + group.graph.curve[:, -group.graph.curve.shape[1] // 2 - 1 :].min()
        arcs = self.connections.operated
        soonest = arcs.cost[arcs.start[:-1][np.diff(arcs.start) > 0], 0]
        others = _usual(group.closing[0, -1]) / 8 + _usual(rests) / 5 + _usual(soonest) / 2
        guess = by_time + others + self.leg_cost[:, 0] * (self.leg_cost[:, 0] < POSSIBLE)
        return np.where(self.operable, np.minimum(guess, self.problem.penalty), 0.0)


def _usual(costs: Floats) -> float:
    possible = costs[costs < POSSIBLE]
    return float(possible.mean()) if len(possible) else 0.0


def _usual_duty_credit(network: Network) -> float:
    """Of six hours of flying in nine."""
    measures = {"flying": 6 * HOUR, "length": 9 * HOUR, "flight_duty": 9 * HOUR, "deadheading": 0, "deadhead_count": 0}
    duty = duty_ends(network.table, np.zeros(1, np.int64), network.classes[0].home, leg_count=3, **measures)
    credit = Program([joined("max", network.problem.profile.costs.duty_criteria, ZERO)])
    return float(np.max(credit.run(network.table.algebra, duty)[0]))


def network_of(problem: Problem, table: LegTable, operable: Flags, run: Run, strays: bool = False) -> Network:
    """Some leg must be `operable`. With `strays`, it has only the pairings that rest at a far airport."""
    homes = [table.home(base) for base in problem.bases]
    lands_far = np.any([body_clocks(table).far_from(home.base) for home in homes], axis=0)
    follows = strays or lands_far[operable].mean() >= run.parameters.long_haul
    analysis, caps = analysis_of(problem.profile, bool(follows)), run.parameters.caps
    ceilings, legs = analysis.ceilings, np.arange(len(table))
    leg_cost = np.empty((len(table), 2))
    may_ride = np.full(len(table), ceilings.of(Scope.DUTY, "deadhead_count").most > 0)
    for ridden, allowed in enumerate((operable, may_ride)):
        (cost,) = analysis.leg_cost.run(table.algebra, LegColumns(table, legs, not ridden))
        leg_cost[:, ridden] = np.where(allowed, cost, NEVER)

    away = np.array([most_away(table, analysis, home) for home in homes])
    longest_duty = max(0, min(ceilings.of(Scope.DUTY, "length").most, int(away.max())))
    wait, shortest_leg = ceilings.shortest(Scope.CONNECTION), int((table.arrival - table.departure).min())
    sizes = min(ceilings.of(Scope.DUTY, "leg_count").most, (longest_duty + wait) // (shortest_leg + wait))
    most_legs = min(sizes, max(1, caps.duty_limit_cells // len(table)))

    sharing: dict[object, dict[object, list[int]]] = defaultdict(lambda: defaultdict(list))
    for base, home in enumerate(homes):
        kind = analysis.duties_see_base and base, analysis.duties_see_clock and home.clock
        sharing[kind][home.clock].append(base)
    classes = []
    for clocks in sharing.values():
        run.on_time()
        groups = [
            base_group(table, analysis, bases, [homes[base] for base in bases], away[bases], strays, caps)
            for bases in clocks.values()
        ]
        limits = _duty_limits(table, analysis, groups[0].homes[0], most_legs, longest_duty)
        classes += [CrewClass(groups, table.fleet == fleet, *limits) for fleet in np.unique(table.fleet[operable])]
    side = side_table(problem.side_rows, problem.bases, max(g.most_days for crew in classes for g in crew.groups))
    arcs = connections(table, analysis, leg_cost, longest_duty, run)
    run.count(1e-3 + 3e-7 * len(table) * len(homes))
    return Network(problem, analysis, table, operable, leg_cost, arcs, classes, side, most_legs == sizes)


def _duty_limits(table: LegTable, analysis: Analysis, home: Home, most_legs: int, longest: int) -> tuple[Ints, Flags]:
    legs = np.arange(len(table))
    starting = duty_ends(table, legs[:, None], home, leg_count=np.arange(most_legs + 1))
    caps = np.full((len(table), most_legs + 1, len(DUTY_MEASURES)), UNLIMITED, np.int32)
    caps[:, :, DUTY_MEASURES.index(("length",))] = longest
    for threshold in analysis.duty_caps:
        measure = caps[:, :, DUTY_MEASURES.index(threshold.measure)]
        np.minimum(measure, threshold.value(starting, table.algebra), out=measure, casting="unsafe")
    (may_start,) = analysis.may_start.run(table.algebra, starting)
    caps[~np.broadcast_to(may_start, caps.shape[:2])] = -1
    (may_end,) = analysis.may_end.run(table.algebra, duty_ends(table, legs, home))
    return caps, np.broadcast_to(may_end, len(table)).copy()
