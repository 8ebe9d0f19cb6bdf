"""The frame that every pane has."""

from textual.containers import Vertical
from textual.content import Content
from textual.widget import Widget

from crewtui.text import printable
from crewtui.ui.keys import pane_title


class Pane(Vertical):
    def __init__(self, title: str, body: Widget, *others: Widget) -> None:
        super().__init__(body, *others, id=title.lower())
        self.body, self.title = body, title
        self.border_title = Content(pane_title(title))
        self._caption = ""

    def caption(self, text: str) -> None:
        if text != self._caption:
            self._caption = text
            self.border_subtitle = Content(printable(text)) if text else None

    def on_click(self) -> None:
        if not self.has_focus_within:
            self.body.focus()
