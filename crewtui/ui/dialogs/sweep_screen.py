"""What-if: the form that asks what to vary, and the screen that compares the scenarios as they are solved."""

from collections.abc import Sequence
from itertools import cycle
from threading import Event, Thread
from typing import Any, ClassVar

from rich.style import Style
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.message import Message

from crewtui.sweep import (
    HEADERS,
    MEASURES,
    Axis,
    Result,
    Sweep,
    charge_lines,
    legend,
    parse_axis,
    plot,
    run_sweep,
    table,
)
from crewtui.text import counted
from crewtui.text import width as text_width
from crewtui.ui.dialogs.dialog import FRAME_HEIGHT, Dialog, Key
from crewtui.ui.dialogs.form import Field, Form
from crewtui.ui.draw.canvas import Page, Rows
from crewtui.ui.draw.lines import Line, cell, span, wrapped
from crewtui.ui.draw.theme import TextStyles
from crewtui.workspace import State
from models.rules import Entry, Profile
from models.rules.entries import FIELDS

AXES = 3
SPARED_FIRST = ("Objective", "Deadheads", "Crew days")  # where the screen is narrow


def _seconds(text: str) -> int | None:
    if text.strip() and not (text.strip().isdecimal() and 0 < int(text) < 10**6):
        raise ValueError("whole seconds")
    return int(text) if text.strip() else None


def axis_for(key: str, profile: Profile) -> str:
    """The start of an axis for a row of the rule editor."""
    if not isinstance(entry := dict(profile.values).get(key), Entry):
        return f"{key}="
    if entry.kind == "quota":
        return f"{key}.{'at_least' if entry['at_most'] is None and entry['at_least'] else 'at_most'}="
    return f"{key}.enabled=yes,no"


def _keys(profile: Profile) -> list[str]:
    fields = [f"{entry.key}.{field}" for entry in profile.entries() for field in FIELDS[entry.kind]]
    return [*profile.settings, *profile.keys("airports"), *profile.keys("define"), *fields]


def sweep_form(state: State, texts: Sequence[str]) -> Form[Sweep]:
    def build(values: dict[str, Any]) -> tuple[Sweep, str]:
        axes = [axis for number in range(AXES) if (axis := values[str(number)])]
        if not axes:
            raise ValueError("Name a key and its values.")
        sweep = Sweep(
            state.schedule, state.profile, axes, values["seconds"], locked=state.locked, forbidden=state.forbidden
        )
        return sweep, f"{counted(len(sweep.scenarios), 'scenario')}, the present rules among them"

    def axis(text: str) -> Axis | None:
        return parse_axis(text, state.profile) if text.strip() else None

    keys = [f"{key}=" for key in _keys(state.profile)]
    fields = [
        Field(str(number), "And" if number else "Vary", text, axis, "", keys)
        for number, text in enumerate([*texts, *[""] * AXES][:AXES])
    ]
    fields.append(Field("seconds", "Seconds each", "", _seconds, "optional"))
    intro = "Each line is a key and its values, and every combination is solved: pairing.min_rest=10:00,11:00,none or "
    intro += "bases=ATH,ATH+SKG. → completes a key."
    form = Form("What if", fields, build, intro=intro, verb="Solve them", width=84, remark_width=16)
    form.inputs[0].select_on_focus = not form.inputs[0].value.endswith("=")  # a key has been typed, but no values yet
    return form


class ResultTable(Rows):
    header_height = 1

    def __init__(self) -> None:
        super().__init__()
        self.results: Sequence[Result] = ()
        self._cells: list[list[str]] = []
        self._widths: list[int] = []

    def show(self, results: Sequence[Result]) -> None:
        self.results, self._cells = results, table(results)
        self._widths = [max(map(text_width, column)) for column in zip(HEADERS, *self._cells, strict=True)]
        self.set_count(len(results))

    def _line(self, texts: Sequence[str], by_column: dict[str, Style], usual: Style, width: int) -> Line:
        widths = dict(zip(HEADERS, self._widths, strict=True))
        widths[HEADERS[-1]] = min(widths[HEADERS[-1]], len("not proved"))
        for title in SPARED_FIRST:
            if sum(widths.values()) + 2 * len(widths) > width:
                del widths[title]
        widths[HEADERS[0]] = max(12, widths[HEADERS[0]] - max(0, sum(widths.values()) + 2 * len(widths) - width))
        line: Line = []
        for title, text in zip(HEADERS[:-1], texts, strict=False):
            if title in widths:
                line += [cell(text, widths[title], by_column.get(title, usual), right=title != HEADERS[0]), span("  ")]
        return [*line, span(texts[-1], by_column.get(HEADERS[-1], usual))]

    def draw_header(self, styles: TextStyles, width: int) -> list[Line]:
        return [self._line(HEADERS, {}, styles.muted + styles.strong, width)]

    def draw_row(self, row: int, styles: TextStyles, width: int) -> Line:
        result, texts = self.results[row], self._cells[row]
        change = texts[HEADERS.index("Change")]
        by_column = {
            "Change": styles.muted if "not proved" in texts[-1] else styles.bad if "+" in change else styles.good
        }
        by_column["Note"] = (
            styles.bad if result.state == "failed" else styles.accent if result.state == "running" else styles.muted
        )
        return self._line(texts, by_column, styles.strong if result.scenario.present else styles.text, width)


class SweepScreen(Dialog[Result]):
    """Its answer is the scenario to adopt. Leaving stops the sweep, which resumes if it is asked for again."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "adopt"),
        Binding("m", "measure"),
        Binding("X", "app.perform('export_scenarios')"),
        Binding("S", "stop"),
    ]
    way_out = "Close"

    class Reported(Message):
        def __init__(self, results: Sequence[Result], failure: str = "") -> None:
            super().__init__()
            self.results, self.failure = results, failure

    def __init__(self, sweep: Sweep) -> None:
        keys = [Key("enter", "Adopt"), Key("m", "Plot another figure"), Key("X", "Export"), Key("S", "Stop")]
        super().__init__("What if", keys, width=120)
        self.sweep = sweep
        self.table, self.page = ResultTable(), Page(self._plot, can_focus=False)
        self._measures = cycle(MEASURES)
        self._measure, self._failure = next(self._measures), ""
        self._stopped = Event()

    def body(self) -> ComposeResult:
        yield from (self.table, self.page)

    def on_mount(self) -> None:
        self.table.show([Result(scenario) for scenario in self.sweep.scenarios])
        self.table.styles.margin = (1, 0, 0, 0)
        Thread(target=self._run, name="sweep", daemon=True).start()

    def on_resize(self) -> None:
        room = self.app.size.height - FRAME_HEIGHT - 1
        self.table.styles.height = rows = min(self.table.count + 1, max(3, room // 2))
        self.page.styles.max_height = max(1, room - rows)

    def on_unmount(self) -> None:
        self._stopped.set()

    def _run(self) -> None:
        def report(results: Sequence[Result], failure: str = "") -> None:
            self.post_message(self.Reported(results, failure))

        try:
            report(run_sweep(self.sweep, report=report, stop=self._stopped.is_set))
        except Exception as error:  # a thread's traceback would be printed over the screen
            report(self.table.results, f"The sweep failed: {error}")

    def on_sweep_screen_reported(self, news: Reported) -> None:
        self._failure = news.failure
        self.table.show(news.results)
        self._redraw_plot()

    def _redraw_plot(self) -> None:
        self.page.redraw()
        self.page.refresh(layout=True)

    def _plot(self, styles: TextStyles, width: int) -> list[Line]:
        results, marks = self.table.results, {"●": styles.key, "─": styles.leg, "┆": styles.muted}
        lines = [
            [span(letter, marks.get(letter, styles.text)) for letter in line]
            for line in plot(results, width, self._measure)
        ]
        lines = lines or [[span("The plot appears with the first result.", styles.muted)]]
        charges = charge_lines(results, width)
        lines += [[], *([span(line, styles.text if n else styles.muted)] for n, line in enumerate(charges))] * bool(
            charges
        )
        errors = [self._failure, *(f"{r.scenario.label}: {r.error}" for r in results if r.error)]
        lines += [line for text in filter(None, errors) for line in wrapped(text, width, styles.bad)]
        return [*lines, *(line for text in legend(results) for line in wrapped(text, width, styles.muted))]

    def action_measure(self) -> None:
        self._measure = next(self._measures)
        self._redraw_plot()

    def action_stop(self) -> None:
        self._stopped.set()

    def action_adopt(self) -> None:
        if (result := self.table.results[self.table.cursor]).plan:
            self.answer(result)
        else:
            self.notify("This scenario has no plan yet", timeout=3)

    def on_rows_chosen(self) -> None:
        self.action_adopt()
