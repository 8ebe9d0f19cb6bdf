"""A form for a part of the profile: it completes names, marks a mistake in place, and tries the draft on the plan."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, ClassVar, NamedTuple

from rich.cells import cell_len
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, VerticalScroll
from textual.message import Message
from textual.widgets import Input

from crewtui.text import printable
from crewtui.ui.dialogs.dialog import Key
from crewtui.ui.dialogs.form import Field, Form
from crewtui.ui.draw.canvas import Drawing
from crewtui.ui.draw.lines import Line, cell, span, wrapped
from crewtui.ui.draw.theme import TextStyles
from crewtui.ui.state.background import Background, is_quick
from crewtui.ui.state.session import Session
from crewtui.workspace.trial import Trial
from models.domain.errors import InputError
from models.rules import Entry, Profile, ProfileError
from models.rules.expressions.completion import Completion
from models.rules.mistakes import Place

WIDTH, REMARK_WIDTH = 100, 32
OFFERED_ROWS = 5
Texts = Mapping[str, str]


class Draft(NamedTuple):
    """The profile with the change, and the key that was changed. An `entry` is tried on its own."""

    profile: Profile
    key: str
    entry: Entry | None = None
    is_condition: bool = False  # the key defines a truth

    def tried(self, trial: Trial, is_outdated: Callable[[], bool]) -> str:
        try:
            if self.entry:
                return trial.of_entry(self.entry)
            lead = trial.of_crewed(self.profile) if self.key == "crewed" else ""
            if self.is_condition:
                lead = trial.of_condition(self.key.split(".")[1], self.profile[self.key])
            return f"{lead} {trial.of_profile(self.profile, is_outdated)}".strip()
        except InputError as error:
            return str(error).partition("\n")[0]


class Slot(NamedTuple):
    """A field. Its `check` and its `offers` see all the texts, as an expression's facts depend on another field."""

    name: str
    label: str
    text: str = ""
    hint: str = ""
    help: str = ""
    check: Callable[[Texts], object] = lambda texts: None
    offers: Callable[[Texts, int], Sequence[Completion]] = lambda texts, cursor: ()
    is_expression: bool = False
    example: Callable[[Texts], str] | None = None  # in place of the hint


class DraftForm(Form[Draft]):
    """`draft` raises ValueError. It is called even while the name is empty, so that the trial need not wait for one."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("tab", "complete", priority=True),
        Binding("down", "choose(1)", priority=True),
        Binding("up", "choose(-1)", priority=True),
    ]

    class Tried(Message):
        """The trial in the background has ended."""

    def __init__(
        self, heading: str, slots: Sequence[Slot], draft: Callable[[Texts], Draft], session: Session, focus: int = 0
    ) -> None:
        fields = [Field(slot.name, slot.label, slot.text, hint=slot.hint) for slot in slots]
        super().__init__(heading, fields, lambda texts: (draft(texts), ""), width=WIDTH, remark_width=REMARK_WIDTH)
        self.keys = [Key("enter", "Apply and solve"), Key("tab", "Complete, or next field")]
        self.slots, self._draft, self._first = slots, draft, focus
        for slot, typed in zip(slots, self.inputs, strict=True):
            typed.select_on_focus = not slot.is_expression  # an expression is amended more often than replaced
        state, pairings = session.state, session.lineup.pairings
        self._trial = Trial(pairings, state.schedule, state.profile, session.lineup.names)
        self._is_quick = is_quick(len(pairings), len(state.timetable))
        self.trying = Background[str](lambda: self.post_message(self.Tried()))
        self._tried: Draft | None = None
        self._marks: dict[int, Place] = {}
        self._chosen = 0

    def body(self) -> ComposeResult:
        self._label_width = max(len(slot.label) for slot in self.slots) + 2
        with VerticalScroll(id="fields", can_focus=False):
            for place, slot in enumerate(self.slots):
                label, remark = Drawing(partial(self._label, slot.label)), Drawing(partial(self._remark, place))
                label.styles.width, remark.styles.width = self._label_width, REMARK_WIDTH
                yield Horizontal(label, self.inputs[place], *[remark] * (not slot.is_expression), classes="field")
                if slot.is_expression:
                    yield Drawing(partial(self._pointer, place)).add_class("field")
        yield Drawing(self._verdict, id="effect")
        yield Drawing(self._offered, id="offers")

    def on_mount(self) -> None:
        self.set_focus(self.inputs[self._first])
        for typed in self.inputs:
            self.watch(typed, "selection", self._redraw, init=False)
            self.watch(typed, "scroll_x", self._redraw, init=False)

    def on_unmount(self) -> None:
        self.trying.drop()

    def _fit(self) -> None:
        rows = sum(1 + slot.is_expression for slot in self.slots)
        room = self.app.size.height - 9  # the frame, the keys and the effect
        self.query_one("#offers").styles.height = offers = max(2, min(OFFERED_ROWS + 1, room - rows))
        self.query_one("#fields").styles.max_height = max(3, room - offers)

    @property
    def _texts(self) -> dict[str, str]:
        """A text that is left as it was shown keeps the characters that a field cannot hold."""
        pairs = zip(self.slots, self.inputs, strict=True)
        return {slot.name: slot.text if typed.value == printable(slot.text) else typed.value for slot, typed in pairs}

    def _check(self) -> None:
        texts, draft = self._texts, None
        self.errors, self._marks, self.verdict, self._chosen = {}, {}, "", 0
        for place, slot in enumerate(self.slots):
            try:
                slot.check(texts)
            except ValueError as error:
                self._blame(place, error)
        lacks_a_name = [self.slots[place].name for place in self.errors] == ["name"] and not texts["name"].strip()
        if not self.errors or lacks_a_name:
            try:
                draft = self._draft(texts)
            except ValueError as error:
                self._blame(self._place_of(error, texts), error)
        self._result = (draft,) if draft and not self.errors else None
        self._try(draft)
        self._redraw()

    def _place_of(self, error: ValueError, texts: Texts) -> int | None:
        if not isinstance(error, ProfileError):
            return None
        text, field = error.place.text, error.place.field
        fitting = (n for n, slot in enumerate(self.slots) if (self._holds(n, text) if text else slot.name == field))
        return next(fitting, None)

    def _holds(self, place: int, expression: str) -> bool:
        return self.slots[place].is_expression and self._texts[self.slots[place].name].rstrip() == expression.rstrip()

    def _blame(self, place: int | None, error: ValueError) -> None:
        """A mistake in another expression, such as a definition that this one uses, is told with its own key."""
        cause = str(error).partition("\n")[0]
        if place is None:
            self.verdict = cause
            return
        if isinstance(error, ProfileError) and (not error.place.text or self._holds(place, error.place.text)):
            cause = error.cause
            self._marks |= {place: error.place} if error.place.text else {}
        self.errors[place] = cause

    def _try(self, draft: Draft | None) -> None:
        if draft == self._tried:
            return
        self._tried = draft
        if draft is None:
            self.trying.drop()
        else:
            self.trying.run(partial(draft.tried, self._trial), at_once=self._is_quick)

    def _redraw(self, *_: Any) -> None:
        for drawing in self.query(Drawing):
            drawing.redraw()

    def on_draft_form_tried(self) -> None:
        self._redraw()

    def on_descendant_focus(self) -> None:
        self._chosen = 0
        self._redraw()

    def _shown_error(self, place: int) -> str:
        """A name that is still being typed is no mistake yet."""
        offers, is_open = self._offers() if place == self._focused_place and not self._submitted else ((), False)
        word = self.inputs[place].value[offers[0].start : offers[0].end] if is_open else None
        is_unfinished = word is not None and offers[0].name.lower().startswith(word.lower())
        return "" if is_unfinished else super()._shown_error(place)

    def _pointer(self, place: int, styles: TextStyles, width: int) -> list[Line]:
        """The line under an expression: a mark under its mistake, or else an example."""
        typed, indent = self.inputs[place], self._label_width + 1
        if not self._shown_error(place):
            hint = example(self._texts) if (example := self.slots[place].example) else self.slots[place].hint
            return [[span(" " * indent), span("" if typed.value else hint, styles.muted)]]
        mark = self._marks.get(place, Place(end=len(typed.value)))
        start, end = (cell_len(typed.value[:at]) - typed.scroll_offset.x for at in (mark.start, mark.end))
        if end < 0 or start >= width - indent:
            return [[span(" " * indent), cell("←" if end < 0 else "→", width - indent, styles.bad, right=end >= 0)]]
        start = max(0, start)
        return [[span(" " * (indent + start)), span("^" * max(1, min(end, width - indent) - start), styles.bad)]]

    def _verdict(self, styles: TextStyles, width: int) -> list[Line]:
        here = self._focused_place
        shown = sorted((place for place in self.errors if self._shown_error(place)), key=lambda place: place != here)
        if shown or self.verdict:
            cause = f"{self.slots[shown[0]].label}: {self.errors[shown[0]]}" if shown else self.verdict
            return [[], *wrapped(f"× {cause}", width, styles.bad)]
        if self._tried is None:
            return [[], [span("What it does to the plan appears here.", styles.muted)]]
        if self.trying.busy:
            return [[], [span("Trying it on the plan…", styles.muted)]]
        return [[], *wrapped(self.trying.result or "", width, styles.accent)]

    @property
    def _focused_place(self) -> int:
        return self.inputs.index(self.focused) if isinstance(self.focused, Input) else 0

    def _offers(self) -> tuple[Sequence[Completion], bool]:
        """What may stand at the cursor, and whether a word has been begun, which Tab would then complete."""
        typed, slot = self.inputs[self._focused_place], self.slots[self._focused_place]
        offers = slot.offers(self._texts, typed.cursor_position)
        if not offers:
            return (), False
        word, before = typed.value[offers[0].start : offers[0].end], typed.value[: offers[0].start]
        is_begun = word[:1].isidentifier() or (not word and before.endswith("."))
        is_whole = any(offer.name.lower() == word.lower() for offer in offers)
        if is_whole:
            return sorted(offers, key=lambda offer: offer.name.lower() != word.lower()), False
        return offers if is_begun or not word else (), is_begun

    def _offered(self, styles: TextStyles, width: int) -> list[Line]:
        (offers, is_open), slot = self._offers(), self.slots[self._focused_place]
        rule, rows = [span("─" * width, styles.faint)], self.query_one("#offers").size.height - 1
        if not is_open and (not offers or len(offers) > rows or offers[0].start == offers[0].end):
            names = wrapped("  ".join(offer.name for offer in offers), width, styles.leg) if offers else []
            return [rule, *wrapped(slot.help, width, styles.muted), *names]
        first, size = max(0, self._chosen - rows + 1), max(cell_len(offer.name) for offer in offers) + 2
        lines = [rule]
        for number, offer in enumerate(offers[first : first + rows], first):
            row = styles.cursor if is_open and number == self._chosen else styles.text
            lines.append([cell(offer.name, size, styles.leg + row), cell(offer.help, width - size, styles.muted + row)])
        return lines

    async def action_choose(self, step: int) -> None:
        await self.caught_up()
        offers, is_open = self._offers()
        if is_open and len(offers) > 1:
            self._chosen = (self._chosen + step) % len(offers)
            self._redraw()
        else:
            await self.action_step(step)

    async def action_complete(self) -> None:
        await self.caught_up()
        (offers, is_open), place = self._offers(), self._focused_place
        if is_open:
            offer = offers[min(self._chosen, len(offers) - 1)]
            self.inputs[place].replace(printable(offer.name), offer.start, offer.end)
        if not (is_open and self.slots[place].is_expression):
            await self.action_step(1)
