"""What the app and its child say to each other. It is pickled over their own pipes, and never stored."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from models.domain.plan import Outline, Pairing, Plan
from models.domain.progress import Progress
from models.domain.schedule import Schedule
from models.rules import Profile


class Solve(NamedTuple):
    schedule: Schedule
    profile: Profile
    previous: Plan | Sequence[Pairing | Outline] | None = None
    improve: bool = False
    locked: Sequence[Outline] = ()
    forbidden: Sequence[Outline] = ()
    freeze: int | None = None
    last_number: int = 0
    restart: bool = False  # only the names and the past of `previous` count
    prove: bool = False  # if the plan comes without a bound, `Proved` events follow its `Done`


class Call(NamedTuple):
    """Any other long job. The function is named, as `module:name`, so that only the child imports it."""

    function: str
    arguments: tuple[Any, ...]
    keywords: dict[str, Any]


class Done(NamedTuple):
    result: Any


class Proved(NamedTuple):
    """The best bound so far for the plan of this job's `Done`. The last may have none, or `Failed` comes instead."""

    bound: float | None
    is_last: bool
    prices: str = ""  # in the last, if the plan should carry new ones


class Failed(NamedTuple):
    message: str


class Died(NamedTuple):
    cause: str


Job = Solve | Call
Event = Progress | Done | Proved | Failed | Died
