"""A pairing made by hand, judged as it is changed."""

from collections.abc import Sequence
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from crewtui.text import counted, money
from crewtui.ui.dialogs.dialog import Dialog, Key
from crewtui.ui.draw.canvas import Page, Rows
from crewtui.ui.draw.lines import Line, cell, span, wrapped
from crewtui.ui.draw.theme import TextStyles
from crewtui.ui.state.shown_times import Times
from crewtui.workspace.assembly import assemble
from models.domain.plan import Pairing
from models.domain.schedule import Leg, clock_text
from models.rules import Profile


class DraftLegs(Rows):
    def __init__(self, pairing: Pairing, times: Times) -> None:
        super().__init__()
        self.pairing, self._times = pairing, times

    def on_mount(self) -> None:
        self.set_count(len(list(self.pairing.segments)))
        self.styles.height = min(self.count, 11)
        self.styles.margin = (1, 0, 0, 0)

    def draw_row(self, row: int, styles: TextStyles, width: int) -> Line:
        placed = [(number, n, s) for number, duty in enumerate(self.pairing.duties, 1) for n, s in enumerate(duty)]
        duty, position, segment = placed[row]
        leg = segment.leg._replace(departure=segment.departure, arrival=segment.arrival)
        leaves = self._times.departure(leg)
        return [
            cell("" if position else f"Duty {duty}", 8, styles.title),
            cell(leg.flight or leg.id, 13),
            cell(f"{leg.origin}–{leg.destination}", 13),
            cell(f"{self._times.day(leaves)} {clock_text(leaves)}–{self._times.arrival_text(leg)}", 26),
            span("deadhead", styles.ridden) if segment.deadhead else span("operated", styles.muted),
        ]


class Builder(Dialog[Pairing]):
    BINDINGS: ClassVar[list[BindingType]] = [Binding("space,d", "ride"), Binding("enter", "lock")]

    def __init__(self, legs: Sequence[Leg], times: Times, profile: Profile) -> None:
        super().__init__("Build a pairing", [Key("enter", "Lock it"), Key("space", "Operate or ride")], width=78)
        self._legs, self._times, self._profile = legs, times, profile
        self._ridden: set[str] = set()
        self.draft = assemble(legs, times.schedule, profile)
        self.list, self.page = DraftLegs(self.draft.pairing, times), Page(self._verdict, can_focus=False)

    def body(self) -> ComposeResult:
        yield from (self.list, self.page)

    def _verdict(self, styles: TextStyles, width: int) -> list[Line]:
        faults, pay, footprint = self.draft.verdict
        figures = f" · base {self.draft.pairing.base} · {counted(footprint.days, 'day')} · cost {money(pay.cost)}"
        lines = [[span("× Not legal", styles.bad) if faults else span("✓ Legal", styles.good), span(figures)]]
        for fault in faults[:4]:
            lines += wrapped(f"  {fault.rule}: {fault.message}", width, styles.bad)
        return lines

    def action_ride(self) -> None:
        self._ridden ^= {list(self.draft.pairing.segments)[self.list.cursor].leg.id}
        self.draft = assemble(self._legs, self._times.schedule, self._profile, self._ridden)
        self.list.pairing = self.draft.pairing
        self.list.refresh()
        self.page.redraw()
        self.page.refresh(layout=True)

    def action_lock(self) -> None:
        if self.draft.verdict.faults:
            self.notify("Only a legal pairing can be locked", severity="warning", timeout=3)
        else:
            self.answer(self.draft.pairing)
