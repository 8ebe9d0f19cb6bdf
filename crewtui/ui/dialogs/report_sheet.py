"""The planner's report, a section at a time. It is added up in a thread while the dialog is already open."""

import asyncio
from collections.abc import Callable
from itertools import cycle

from rich.style import Style
from textual import events
from textual.app import ComposeResult

from crewtui.files.exports.report_text import heading_lines, section_lines
from crewtui.ui.dialogs.dialog import FRAME_HEIGHT, Key, Sheet
from crewtui.ui.draw.canvas import Drawing
from crewtui.ui.draw.lines import Line, span, wrapped
from crewtui.ui.draw.theme import TextStyles
from crewtui.ui.keys import dialog_key
from crewtui.ui.panes.bars import SPINNER
from crewtui.workspace.report.sections import PlanReport
from models.domain.errors import InputError

WIDEST = 156
STEPS = {"right": 1, "l": 1, "tab": 1, "left": -1, "h": -1, "shift+tab": -1}


class ReportSheet(Sheet):
    """Its answer is the key of `export_plan`, or that of `compare` if it has an offer for that."""

    def __init__(self, work: Callable[[], PlanReport], offer: str = "", section: str = "") -> None:
        super().__init__("Report", self._lines, width=WIDEST)
        self.report: PlanReport | None = None
        self.section = section  # its title
        self.tabs = Drawing(self._tabs, id="sections")
        self._work, self._offer, self._failure = work, offer, ""
        self._spinner = cycle(SPINNER)
        self._drawn: tuple[object, list[Line]] = (None, [])

    def body(self) -> ComposeResult:
        yield from (self.tabs, self.page)

    def on_mount(self) -> None:
        self._ticking = self.set_interval(0.2, self.tabs.redraw)
        self.run_worker(self._add_up())

    def on_resize(self) -> None:
        self.page.styles.height = max(1, self.app.size.height - FRAME_HEIGHT - 1)

    async def _add_up(self) -> None:
        try:
            self.report = await asyncio.to_thread(self._work)
        except InputError as error:
            self._failure = str(error)
        else:
            self.keys = [
                Key(dialog_key("export_plan"), "Export"),
                *[Key(dialog_key("compare"), self._offer)] * bool(self._offer),
            ]
        self._ticking.stop()
        self._show(self._place)

    @property
    def _titles(self) -> list[str]:
        return [section.title for section in self.report.sections] if self.report else []

    @property
    def _place(self) -> int:
        return self._titles.index(self.section) if self.section in self._titles else 0

    def _show(self, place: int) -> None:
        if self._titles:
            self.section = self._titles[place % len(self._titles)]
        self.page.scroll_to(y=0, animate=False, immediate=True)
        self.tabs.redraw()
        self.redraw()

    def on_key(self, event: events.Key) -> None:
        numbered = [str(number) for number, _ in enumerate(self._titles, 1)]
        if event.key not in (key for key, _ in self.keys) and (event.key in STEPS or event.key in numbered):
            event.stop()
            event.prevent_default()
            self._show(self._place + STEPS[event.key] if event.key in STEPS else numbered.index(event.key))

    def _tabs(self, styles: TextStyles, width: int) -> list[Line]:
        if not self.report:
            return [[span("" if self._failure else f"{next(self._spinner)} Adding up the plan…", styles.accent)]]
        line = []
        for number, title in enumerate(self._titles, 1):
            style = styles.title + styles.cursor if title == self.section else styles.muted
            line.append(span(f" {number} {title} ", style + Style(meta={"key": str(number)})))
        return [line]

    def _lines(self, styles: TextStyles, width: int) -> list[Line]:
        if not (report := self.report):
            return wrapped(self._failure, width, styles.bad)
        if self._drawn[0] != (wanted := (self.section, styles, width)):
            lines = section_lines(report.sections[self._place], report.period, width)
            lines = lines if self._place else [*heading_lines(report, width), [], *lines]
            self._drawn = wanted, [[span(text, getattr(styles, tone)) for text, tone in line] for line in lines]
        return self._drawn[1]
