"""How a solve reports, and how it is stopped."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from math import inf
from time import monotonic
from typing import Literal, NamedTuple

from models.domain.plan import Plan

Stage = Literal["setup", "duties", "pairings", "partition"]


class Progress(NamedTuple):
    """News from a solve. `plan` is a checked plan with a lower objective or a better bound than the last."""

    stage: Stage
    message: str
    seconds: float = 0.0
    plan: Plan | None = None


@dataclass(frozen=True)
class Budget:
    """A deadline on the monotonic clock, and the caller's wish to stop."""

    deadline: float = inf
    stop: Callable[[], bool] = lambda: False
    started: float = field(default_factory=monotonic)

    @property
    def elapsed(self) -> float:
        return monotonic() - self.started

    @property
    def left(self) -> float:
        return max(0.0, self.deadline - monotonic())

    @property
    def spent(self) -> bool:
        return monotonic() >= self.deadline or self.stop()

    @property
    def ending(self) -> str:
        """Why the budget is spent; empty while it is not."""
        return "stopped" if self.stop() else "time limit reached" if self.spent else ""

    def within(self, seconds: float) -> "Budget":
        return replace(self, deadline=min(self.deadline, monotonic() + seconds))
