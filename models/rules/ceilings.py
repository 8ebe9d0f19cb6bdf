"""The fixed limits that a profile's rules put on single facts, read from the rules themselves.

They size models and searches, and so say how far to look. The rules still decide what is legal.
"""

from typing import NamedTuple

from models.domain.schedule import DAY
from models.rules.airports import STAND_INS
from models.rules.facts import Home
from models.rules.profile import Profile
from models.rules.registry import Scope
from models.rules.trees.analysis import UNLIMITED, Threshold
from models.rules.trees.arrays import Arrays

MEASURES = {
    Scope.CONNECTION: ("length",),
    Scope.DUTY: ("length", "flying", "flight_duty", "leg_count", "deadhead_count"),
    Scope.REST: ("length",),
    Scope.PAIRING: ("away", "days", "duty_count", "leg_count"),
}


class Ceiling(NamedTuple):
    most: int = UNLIMITED
    key: str = ""


def _everywhere(profile: Profile, key: str) -> list[int]:
    return [profile[key], *profile.airports[STAND_INS[key]].values()]


class Ceilings:
    def __init__(self, profile: Profile) -> None:
        briefings, debriefings = (_everywhere(profile, key) for key in ("duty.briefing", "duty.debriefing"))
        self.briefing, self.debriefing = min(briefings), min(debriefings)  # the shortest, at any airport
        self.overhead = self.briefing + self.debriefing
        self.most_overhead = max(briefings) + max(debriefings)
        self._profile = profile
        self._found: dict[tuple[Scope, str], Ceiling] = {}
        self._floors = {
            Scope.CONNECTION: min(_everywhere(profile, "duty.min_connection")),
            Scope.REST: min(_everywhere(profile, "pairing.min_rest")),
        }
        for scope, names in MEASURES.items():
            for key, test in profile.conditions[scope].clauses:
                if threshold := Threshold.of(test, [(name,) for name in names], known=lambda _: False):
                    name, value = str(threshold.measure[0]), int(threshold.value(None, Arrays()))
                    if threshold.sense == "most":
                        self._found[scope, name] = min(self.of(scope, name), Ceiling(max(0, value), key))
                    elif name == "length":
                        self._floors[scope] = max(self.shortest(scope), value)

    def of(self, scope: Scope, fact: str) -> Ceiling:
        return self._found.get((scope, fact), Ceiling())

    def overhead_at(self, airport: str) -> int:
        """What a rest there takes off the time from an arrival to a departure."""
        profile = self._profile
        return sum(profile[profile.key_at(key, airport)] for key in ("duty.briefing", "duty.debriefing"))

    def shortest(self, scope: Scope) -> int:
        """No connection, duty or rest is shorter."""
        return self._floors.get(scope, 0)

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
        report = departure - self.briefing
        offsets = [home.clock.offset, *(offset for _, offset in home.clock.changes)]
        last_midnight = (home.day(report) + self.of(Scope.PAIRING, "days").most) * DAY - min(offsets)
        return int(min(departure + self.pairing_span, last_midnight - self.debriefing))
