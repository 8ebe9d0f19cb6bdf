"""The frame of every dialog, and the plainest one: lines to read, and keys to answer with."""

import asyncio
from collections.abc import Callable, Sequence
from typing import ClassVar, NamedTuple, TypeVar

from textual import events
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Vertical
from textual.content import Content
from textual.screen import ModalScreen

from crewtui.text import printable
from crewtui.ui.draw.canvas import Drawing, Page, hint_line
from crewtui.ui.draw.lines import Line, wrapped
from crewtui.ui.draw.theme import TextStyles
from crewtui.ui.keys import key_name

Answer = TypeVar("Answer")
FRAME_HEIGHT = 5  # the borders, the margin and the keys


class Key(NamedTuple):
    key: str
    label: str


class Dialog(ModalScreen[Answer | None], inherit_bindings=False):
    BINDINGS: ClassVar[list[BindingType]] = [Binding("escape,ctrl+c", "cancel", priority=True)]
    way_out = "Cancel"

    def __init__(self, heading: str, keys: Sequence[Key] = (), width: int = 64) -> None:
        super().__init__()
        self.heading, self.keys, self._width = heading, keys, width
        self.hints = Drawing(self._hints, id="keys")

    def body(self) -> ComposeResult:
        raise NotImplementedError

    def compose(self) -> ComposeResult:
        with Vertical(id="box") as box:
            box.border_title = Content(printable(self.heading))
            box.styles.width = self._width
            yield from self.body()
            yield self.hints

    def _hints(self, styles: TextStyles, width: int) -> list[Line]:
        keys = (*self.keys, Key("escape", self.way_out))
        return [[], hint_line([(key, key_name(key), label) for key, label in keys], styles, width)]

    async def caught_up(self) -> None:
        """Wait for the focused field to take the letters before this key: pasted text arrives all at once."""
        taken = asyncio.Event()
        if self.focused and self.focused.call_later(taken.set):
            await taken.wait()

    def answer(self, result: Answer | None) -> None:
        """A key that is held down must not close the screen below too."""
        if self.is_active:
            self.dismiss(result)

    def action_cancel(self) -> None:
        self.answer(None)


class Sheet(Dialog[str]):
    """Its answer is the key that was pressed."""

    way_out = "Close"

    def __init__(
        self, heading: str, lines: Callable[[TextStyles, int], list[Line]], keys: Sequence[Key] = (), width: int = 78
    ) -> None:
        super().__init__(heading, keys, width)
        self.page = Page(lines)

    def body(self) -> ComposeResult:
        yield self.page

    def on_resize(self) -> None:
        self.page.styles.max_height = max(1, self.app.size.height - FRAME_HEIGHT)

    def redraw(self) -> None:
        self.page.redraw()
        self.page.refresh(layout=True)
        self.hints.redraw()

    def on_key(self, event: events.Key) -> None:
        if event.key in (key for key, _ in self.keys):
            event.stop()
            self.answer(event.key)
        elif event.key == "q" or (event.key == "enter" and self.way_out == "Close"):
            event.stop()
            self.answer(None)


class Question(Sheet):
    way_out = "Cancel"

    def __init__(self, heading: str, text: str, *keys: Key) -> None:
        super().__init__(heading, lambda styles, width: wrapped(text, width), keys, width=64)
