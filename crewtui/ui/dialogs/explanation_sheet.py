"""Why a leg is uncovered. The answer is worked out in another process while the dialog is already open."""

from typing import TYPE_CHECKING

from textual.message import Message

from crewtui.ui.dialogs.dialog import Key, Sheet
from crewtui.ui.draw.lines import Line, span, wrapped
from crewtui.ui.draw.theme import TextStyles
from crewtui.worker import Call, Died, Done, Event, Failed, Worker

if TYPE_CHECKING:
    from models.explain import Explanation

FOR_WANT_OF_A_BASE = ("NO_FLIGHT", "EDGE")  # causes that no limit removes


class ExplanationSheet(Sheet):
    """Its answer is `a` to apply the change, `L` to lock the pairing that would fly the leg, or `B` to set bases."""

    class Heard(Message):
        def __init__(self, ticket: int, event: Event) -> None:
            super().__init__()
            self.ticket, self.event = ticket, event

    def __init__(self, leg_id: str, worker: Worker, question: Call) -> None:
        super().__init__(f"Why is {leg_id} uncovered?", self._lines, width=84)
        self.explanation: Explanation | None = None
        self._worker, self._question = worker, question
        self._ticket, self._failure = 0, ""

    def on_mount(self) -> None:
        self._worker.listener = self._hear
        self._ticket = self._worker.submit(self._question)

    def _hear(self, ticket: int, event: Event) -> None:
        self.post_message(self.Heard(ticket, event))

    def on_explanation_sheet_heard(self, heard: Heard) -> None:
        match heard.event:
            case Died(cause=cause):
                self._failure = f"The solver's process died ({cause}). Ask again to start another."
            case Failed(message=message) if heard.ticket == self._ticket:
                self._failure = message
            case Done(result=found) if heard.ticket == self._ticket:
                self.explanation = found
                if found.changes:
                    self.keys = [Key("a", "Apply the change")]
                elif found.pairing:
                    self.keys = [Key("L", "Lock that pairing")]
                elif found.cause.name in FOR_WANT_OF_A_BASE:
                    self.keys = [Key("B", "Set the bases")]
        self.redraw()

    def _lines(self, styles: TextStyles, width: int) -> list[Line]:
        if self._failure:
            return wrapped(self._failure, width, styles.bad)
        if self.explanation is None:
            return [[span("Looking for the smallest set of rules that blocks it…", styles.muted)]]
        first, *rest = self.explanation.lines
        return [*wrapped(first, width, styles.strong), [], *(line for text in rest for line in wrapped(text, width))]
