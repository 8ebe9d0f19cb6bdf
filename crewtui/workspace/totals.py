"""A plan's totals, kept up to date pairing by pairing."""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from crewtui.workspace.bill import Bill, BillItem, is_surcharge, quota_label
from crewtui.workspace.state import State
from models.domain.plan import Pairing
from models.evaluate.check import Verdict, judge
from models.evaluate.effects import uses_in
from models.evaluate.listings import Listings, listings_for
from models.evaluate.side_rows import SideRows, side_rows
from models.rules.pay import FARES


class Totals(NamedTuple):
    deadheads: int
    layovers: int
    flying: int  # minutes
    credit_by_base: dict[str, float]  # minutes
    bill: Bill


class RunningTotals:
    """It remembers the last plan, and adds up only what the next one changes. For one thread at a time."""

    def __init__(self) -> None:
        self._begin(None)

    def _begin(self, listings: Listings | None) -> None:
        self._listings = listings  # stands for the rules, the clocks and the columns
        self._counted: dict[int, tuple[Pairing, Verdict]] = {}  # by identity, as hashing a pairing is slow
        self._deadheads = self._layovers = self._flying = 0
        self._bases, self._payers = Counter[str](), Counter[str]()
        self._credit: dict[str, float] = {}
        self._items: dict[str, tuple[float, float]] = {}
        self._rows: SideRows | None = None
        self._room: list[float] = []

    def of(self, pairings: Iterable[Pairing | None], state: State) -> Totals:
        profile, given = state.profile, [pairing for pairing in pairings if pairing]
        present = dict(zip(map(id, given), given, strict=True))
        if (listings := listings_for(state.timetable, profile)) is not self._listings:
            self._begin(listings)
        if (rows := side_rows(state.schedule, profile)) is not self._rows:
            self._rows = None
        for key in self._counted.keys() - present.keys():
            self._count(*self._counted.pop(key), -1)
        for key in [key for key in present if key not in self._counted]:
            self._counted[key] = present[key], judge(present[key], state.timetable, profile)
            self._count(*self._counted[key], 1)
        if self._rows is None:
            self._rows, self._room = rows, rows.room(verdict.footprint for _, verdict in self._counted.values())
        paid = ((key, *self._items[key]) for key in +self._payers)
        items = [BillItem(key, profile.label(key), round(amount, 6), round(cost, 6)) for key, amount, cost in paid]
        items.sort(key=lambda item: (is_surcharge(item.key), item.key != FARES.key))
        uses = uses_in(rows, self._room)
        bill = Bill(tuple(items), tuple((quota_label(use, profile), use) for use in uses))
        credit = {base: round(self._credit[base], 6) for base in +self._bases}
        return Totals(self._deadheads, self._layovers, self._flying, credit, bill)

    def _count(self, pairing: Pairing, verdict: Verdict, sign: int) -> None:
        for leg, _, deadhead in pairing.segments:
            self._deadheads += sign * deadhead
            self._flying += 0 if deadhead else sign * leg.duration
        self._layovers += sign * sum(duty[-1].leg.destination != pairing.base for duty in pairing.duties[:-1])
        self._bases[pairing.base] += sign
        self._credit[pairing.base] = self._credit.get(pairing.base, 0) + sign * verdict.pay.credit
        for key, amount, cost in verdict.pay.items:
            before = self._items.get(key, (0.0, 0.0))
            self._items[key] = before[0] + sign * amount, before[1] + sign * cost
            self._payers[key] += sign
        for row, amount in self._rows.usage(verdict.footprint) if self._rows else ():
            self._room[row] -= sign * amount
