"""What an engine is asked, and what it answers."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from models.domain.plan import Pairing
from models.domain.progress import Stage
from models.domain.schedule import Schedule
from models.evaluate.check import Verdict, judge
from models.rules import Profile
from models.rules.limits import Quota
from models.rules.pay import uncovered_penalty
from models.rules.plan import quotas

Say = Callable[[Stage, str], None]


@dataclass(frozen=True)
class Problem:
    """Pairings here are canonical. The locked ones are legal together, and are part of every answer."""

    schedule: Schedule
    profile: Profile
    bases: tuple[str, ...]
    locked: tuple[Pairing, ...] = ()
    forbidden: frozenset[Pairing] = frozenset()

    def judge(self, pairing: Pairing) -> Verdict:
        return judge(pairing, self.schedule.clock(pairing.base), self.profile)

    @cached_property
    def penalty(self) -> float:
        return uncovered_penalty(self.profile)

    @cached_property
    def quotas(self) -> list[Quota]:
        return [quota for _, quota in quotas(self.profile)]

    @cached_property
    def locked_legs(self) -> frozenset[str]:
        return frozenset(leg for pairing in self.locked for leg in pairing.operated)


class Answer(NamedTuple):
    """An engine's pairings, the locked ones among them."""

    pairings: tuple[Pairing, ...]
    engine: str
    lower_bound: float | None = None  # proved
    duty_count: int | None = None
    coverable: frozenset[str] = frozenset()  # legs that some legal pairing is known to operate
    exhaustive: bool = False  # no legal pairing operates any other leg
    ending: str = ""
