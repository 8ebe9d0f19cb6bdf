"""The fixed limits that a profile's rules put on single facts, read from the rules themselves.

They size models and searches, and so say how far to look. The rules still decide what is legal.
"""

from typing import NamedTuple

import numpy as np

from models.domain.schedule import DAY, Clock
from models.rules.facts import ConnectionFacts, DutyFacts, Home, LegFacts, PairingFacts, RestFacts
from models.rules.profile import Profile
from models.rules.registry import Scope

UNLIMITED = 10**9
FACTS = {
    Scope.CONNECTION: ("length",),
    Scope.DUTY: ("length", "flying", "flight_duty", "leg_count", "deadhead_count"),
    Scope.REST: ("length",),
    Scope.PAIRING: ("away", "days", "duty_count", "leg_count"),
}


class Ceiling(NamedTuple):
    most: int = UNLIMITED
    key: str = ""


class Ceilings:
    def __init__(self, profile: Profile) -> None:
        self.overhead: int = profile["duty.briefing"] + profile["duty.debriefing"]
        self._found: dict[tuple[Scope, str], Ceiling] = {}
        self.shortest_rest = 0
        for scope, probe in _probes(profile).items():
            names = {id(getattr(probe, name)): name for name in FACTS[scope]}
            for rule, value in profile.rules(scope):
                for limit in rule.limits(probe, value):
                    name = names.get(id(limit.actual))
                    if not name or limit.when is not True or not isinstance(limit.bound, int):
                        continue
                    if limit.sense == "most":
                        self._found[scope, name] = min(self.of(scope, name), Ceiling(limit.bound, rule.key))
                    elif scope is Scope.REST:
                        self.shortest_rest = max(self.shortest_rest, limit.bound)

    def of(self, scope: Scope, fact: str) -> Ceiling:
        return self._found.get((scope, fact), Ceiling())

    @property
    def duty_span(self) -> int:
        """From a duty's first departure to its last arrival."""
        return min(self.of(Scope.DUTY, "length").most - self.overhead, self.pairing_span)

    @property
    def duty_size(self) -> int:
        """Legs in a duty, operated or ridden."""
        return self.of(Scope.DUTY, "leg_count").most + self.of(Scope.DUTY, "deadhead_count").most

    @property
    def pairing_span(self) -> int:
        """From a pairing's first departure to its last arrival. A day is spare, for a change of the clocks."""
        days = self.of(Scope.PAIRING, "days").most + 1
        return min(self.of(Scope.PAIRING, "away").most, days * DAY) - self.overhead

    def pairing_end(self, departure: int, home: Home) -> int:
        """No pairing that first departs then arrives later than this."""
        report = departure - home.briefing
        offsets = [home.clock.offset, *(offset for _, offset in home.clock.changes)]
        last_midnight = (home.day(report) + self.of(Scope.PAIRING, "days").most) * DAY - min(offsets)
        return int(min(departure + self.pairing_span, last_midnight - home.debriefing))


def _probes(profile: Profile) -> dict[Scope, object]:
    """Facts that are each an array of their own: a limit on one is known by identity, and a fixed bound by type."""

    def column() -> np.ndarray:
        return np.zeros(1, dtype=np.int64)

    def columns(scope: Scope) -> dict[str, np.ndarray]:
        return {name: column() for name in FACTS[scope]}

    home = Home(column(), Clock(), profile["duty.briefing"], profile["duty.debriefing"], len)
    leg = LegFacts(column(), column(), column(), column(), column() == 0, column() == 0)
    duty = DutyFacts(home, [leg, leg], column() == 0, **columns(Scope.DUTY))
    return {
        Scope.CONNECTION: ConnectionFacts(column(), column(), column() == 0, len),
        Scope.DUTY: duty,
        Scope.REST: RestFacts(duty, column()),
        Scope.PAIRING: PairingFacts([duty, duty], **columns(Scope.PAIRING)),
    }
