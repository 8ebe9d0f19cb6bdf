"""Bases of one clock, with all that pricing needs to know of their pairings but the duties."""

from dataclasses import dataclass
from types import SimpleNamespace
from typing import NamedTuple

import numpy as np

from models.domain.schedule import DAY
from models.rules.facts import Home, PairingFacts
from models.rules.trees.analysis import UNLIMITED
from models.search.arrays import Floats, Ints
from models.search.network.analysis import Analysis
from models.search.network.body_clocks import body_clocks
from models.search.network.facts import duty_ends
from models.search.network.graph import Graph, graph_of
from models.search.network.legs import LegTable
from models.search.network.rests import rests_after_legs, tightest
from models.search.parameters import Caps


class Layers(NamedTuple):
    """Completion bounds are kept for each count of earlier duties, of earlier days, or of both. 0: not counted.

    With `strays`, there are two layers in place of the duties': before the first rest at a far airport, and after it.
    """

    duties: int
    days: int
    strays: bool = False

    @property
    def size(self) -> int:
        return max(1, self.duties) * max(1, self.days)


@dataclass(frozen=True)
class BaseGroup:
    bases: list[int]  # places in the problem's bases
    homes: list[Home]
    graph: Graph
    closing: Floats  # [base, days - 1, duties - 1]: what a pairing of that size costs besides; NEVER if it is illegal
    days_matter: bool  # what a pairing costs, or takes of a side row, depends on its days
    longest_rest: int
    quick: Layers
    fine: Layers  # slower to fill, and tighter
    complete: bool  # it leaves out no legal pairing
    exact: bool  # it lets in no illegal one, and leaves out no cost

    @property
    def most_days(self) -> int:
        return int(self.closing.shape[1])

    @property
    def most_duties(self) -> int:
        return int(self.closing.shape[2])


def most_away(table: LegTable, analysis: Analysis, home: Home) -> Ints:
    """For each first leg, the longest that a pairing may last, by the rules on time away and on days."""
    facts = PairingFacts([duty_ends(table, np.arange(len(table)), home)])
    midnight = (home.day(table.report) + tightest(analysis.most_days, facts, table.algebra, UNLIMITED // DAY)) * DAY
    offsets = {home.clock.offset, *(offset for _, offset in home.clock.changes)}
    latest = midnight - max(offsets)
    for offset in offsets:
        latest = np.where(
            home.clock.local(midnight - offset - 1) < midnight, np.maximum(latest, midnight - offset), latest
        )
    if not table.period:
        latest = np.minimum(latest, table.release.max())
    return np.asarray(np.minimum(latest - table.report, tightest(analysis.most_away, facts, table.algebra, UNLIMITED)))


def _turns_back_a_day(home: Home, table: LegTable) -> bool:
    """Some clocks were once put back across midnight. Layers of days assume that days only go forward."""
    changes = [start for start, _ in home.clock.changes if table.report.min() <= start <= table.release.max()]
    return any(home.day(start) < home.day(start - 1) for start in changes)


def base_group(
    table: LegTable, analysis: Analysis, bases: list[int], homes: list[Home], away: Ints, strays: bool, caps: Caps
) -> BaseGroup:
    """`away` is [base, first leg]. With `strays`, it has only the pairings that rest at a far airport."""
    dated_duals = table.whole.problem.side_rows.see_days
    longest_away = max(1, int(away.max()))
    rests = rests_after_legs(table, analysis, homes, longest_away, caps.rest_cells)
    days_from = (homes[0].day(table.report + away - 1) - homes[0].day(table.report) + 1).clip(1)
    days = int(days_from.max())
    rest, duty = int(rests.shortest.min()), int((table.release - table.report).min())
    legal = min(
        int(tightest(analysis.most_duties, None, table.algebra, UNLIMITED)), (longest_away + rest) // (duty + rest)
    )
    legal = legal if table.period else min(legal, len(table))
    layers = max(8, caps.layer_cells // len(table))
    duties = max(1, min(legal, caps.duties_in_a_pairing, layers if days > layers else UNLIMITED))

    closing = np.empty((len(homes), days, duties))
    for base, home in enumerate(homes):
        size = SimpleNamespace(home=home, days=np.arange(1, days + 1)[:, None], duty_count=np.arange(1, duties + 1))
        (closing[base],) = analysis.closing_cost.run(table.algebra, size)
    days_matter = bool(dated_duals or analysis.criteria[:, 2].any() or (closing != closing[:, :1]).any())
    quick = Layers(0, days) if days <= layers and (days < duties or days_matter) else Layers(duties, 0)
    longest_rest = max(0, int(rests.longest.max()))
    both_bind = duties <= days + 1 and (quick.days or (duties - 1) * longest_rest > 1.2 * longest_away)
    fine = Layers(duties, days) if both_bind and duties * days <= layers else quick
    quick = fine if quick.days > duties + 1 else quick
    if strays:
        quick = fine = Layers(2, days, strays=True)
    far = np.array([body_clocks(table).far_from(home.base) for home in homes])
    steady = not _turns_back_a_day(homes[0], table)
    graph = graph_of(table, homes, rests, away, (days - days_from) * (not days_matter), far)
    complete, exact = steady and duties >= legal, steady and rests.exact
    closing += analysis.per_pairing
    return BaseGroup(bases, homes, graph, closing, days_matter, longest_rest, quick, fine, complete, exact)
