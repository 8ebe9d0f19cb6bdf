"""A form that checks each field as it is typed, and previews the result."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, ClassVar, NamedTuple, TypeVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, VerticalScroll
from textual.suggester import SuggestFromList
from textual.widgets import Input

from crewtui.text import printable
from crewtui.ui.dialogs.dialog import Dialog, Key
from crewtui.ui.draw.canvas import Drawing, Page
from crewtui.ui.draw.lines import Line, span, wrapped
from crewtui.ui.draw.theme import TextStyles

Result = TypeVar("Result")
SHORTEST_CODE = 3  # Tab completes a shorter text; a longer one may be a new code


class Field(NamedTuple):
    """`parse` raises ValueError with what is wanted."""

    name: str
    label: str
    text: str = ""
    parse: Callable[[str], Any] = str.strip
    hint: str = ""
    completions: Sequence[str] = ()


class Form(Dialog[Result]):
    """`build` makes the result of the parsed values and describes it, or raises ValueError."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("tab,down", "step(1)", priority=True),
        Binding("shift+tab,up", "step(-1)", priority=True),
        Binding("enter", "submit", priority=True),
    ]
    AUTO_FOCUS = "Input"

    def __init__(
        self,
        heading: str,
        fields: Sequence[Field],
        build: Callable[[dict[str, Any]], tuple[Result, str]],
        *,
        intro: str = "",
        verb: str = "Apply",
        width: int = 76,
        remark_width: int = 38,
    ) -> None:
        super().__init__(heading, [Key("enter", verb), *([Key("tab", "Next field")] if len(fields) > 1 else [])], width)
        self.fields, self._build, self._intro, self._remark_width = fields, build, intro, remark_width
        self.inputs = [
            Input(
                printable(field.text),
                compact=True,
                suggester=SuggestFromList(list(map(printable, field.completions)), case_sensitive=False),
            )
            for field in fields
        ]
        self.errors: dict[int, str] = {}
        self.verdict = ""
        self._result: tuple[Result] | None = None
        self._submitted = False

    def body(self) -> ComposeResult:
        if self._intro:
            yield Page(lambda styles, width: wrapped(self._intro, width, styles.muted), can_focus=False)
        label_width = max(len(field.label) for field in self.fields) + 2
        with VerticalScroll(id="fields", can_focus=False):
            for place, field in enumerate(self.fields):
                label = Drawing(partial(self._label, field.label))
                remark = Drawing(partial(self._remark, place))
                label.styles.width, remark.styles.width = label_width, self._remark_width
                yield Horizontal(label, self.inputs[place], remark, classes="field")
        yield Drawing(self._verdict, id="verdict")

    def on_resize(self) -> None:
        self._fit()

    def _fit(self) -> None:
        self.query_one("#fields").styles.max_height = max(3, self.app.size.height - (13 if self._intro else 8))

    def _label(self, text: str, styles: TextStyles, width: int) -> list[Line]:
        return [[span(text)]]

    def _shown_error(self, place: int) -> str:
        """No error is shown for a field that the user has not reached."""
        return self.errors.get(place, "") if self._submitted or self.inputs[place].value else ""

    def _remark(self, place: int, styles: TextStyles, width: int) -> list[Line]:
        if error := self._shown_error(place):
            return [[span(f" × {error}" if len(error) + 3 <= width else " ×", styles.bad)]]
        return [[span(f" {self.fields[place].hint}", styles.muted)]]

    def _verdict(self, styles: TextStyles, width: int) -> list[Line]:
        long_errors = [
            error for place in self.errors if len(error := self._shown_error(place)) + 3 > self._remark_width
        ]
        begun = self._submitted or any(typed.value for typed in self.inputs)
        style = styles.good if self._result else styles.bad if begun else styles.muted
        return [[], *wrapped(long_errors[0] if long_errors else self.verdict, width, style)]

    def _check(self) -> None:
        values, self.errors, self.verdict, self._result = {}, {}, "", None
        for place, (field, typed) in enumerate(zip(self.fields, self.inputs, strict=True)):
            try:
                values[field.name] = field.parse(field.text if typed.value == printable(field.text) else typed.value)
            except ValueError as error:
                self.errors[place] = str(error)
        if not self.errors:
            try:
                result, self.verdict = self._build(values)
                self._result = (result,)
            except ValueError as error:
                self.verdict = str(error)
        for drawing in self.query(Drawing):
            drawing.redraw()

    def on_mount(self) -> None:
        self._check()

    def on_input_changed(self) -> None:
        self._check()

    async def action_step(self, step: int) -> None:
        await self.caught_up()
        if isinstance(typed := self.focused, Input):
            place, start = self.inputs.index(typed), typed.value.strip().upper()
            known = [name for name in self.fields[place].completions if name.upper().startswith(start)]
            if known and 0 < len(start) < SHORTEST_CODE and start not in map(str.upper, known):
                typed.value = printable(known[0])
            self.set_focus(self.inputs[(place + step) % len(self.inputs)])

    async def action_submit(self) -> None:
        await self.caught_up()
        self._submitted = True
        self._check()
        if self._result:
            self.answer(self._result[0])
        elif self.errors:
            self.set_focus(self.inputs[min(self.errors)])
