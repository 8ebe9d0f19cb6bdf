"""The status line: the last result or the solver's progress, and at its right what else is going on."""

from time import monotonic
from typing import NamedTuple

from crewtui.ui.draw.lines import Line, joined, length, span, spread
from crewtui.ui.draw.theme import TextStyles
from crewtui.ui.panes import bars
from crewtui.ui.state.pointer import Pointer
from crewtui.ui.state.session import Session
from crewtui.ui.state.wording import drift_text

A_MOMENT = 0.15  # seconds; quicker work is not announced


class Task(NamedTuple):
    """A command that waits for a thread."""

    label: str
    started: float


def _spinner() -> str:
    return bars.SPINNER[int(monotonic() * 5) % len(bars.SPINNER)]


def failure_line(message: str, styles: TextStyles, width: int) -> Line:
    """A message starts with its file's path and ends with the cause, so a long one loses its start."""
    room = max(2, width - len(" × Not saved: ") - 1)
    return [span(f" × Not saved: {message if len(message) <= room else '…' + message[1 - room :]}", styles.bad)]


def status_line(session: Session, pointer: Pointer, task: Task | None, styles: TextStyles, width: int) -> Line:
    state, asides = session.state, list[Line]()
    if task and (seconds := monotonic() - task.started) >= A_MOMENT:
        left = [span(f" {_spinner()} {task.label}: working {seconds:.0f} s", styles.accent)]
    else:
        left = bars.status(session, pointer, styles, width)
    if session.proving is not None:
        asides.append([span(f"{_spinner()} proving the gap", styles.muted)])
    elif not session.run and (plan := state.current_plan) and plan.ending == "repaired" and (drift := drift_text(plan)):
        asides.append([span(drift, styles.accent)])
    if state.now is not None:
        asides.append([span("now ", styles.muted), span(pointer.times.moment(state.now), styles.strong)])
    room = width - length(left) - 3
    right = joined(asides, span(" · ", styles.muted), room)
    return spread(left, [*right, span(" ")], width) if 0 < length(right) <= room else left
