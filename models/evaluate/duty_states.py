"""For each duty of a pairing: the crew's state, the clock that its tables were read on, and the limit that applied."""

from enum import StrEnum
from typing import NamedTuple

from models.domain.plan import Pairing
from models.domain.schedule import DAY, Schedule, clock_text, hours_text
from models.evaluate.acclimatisation import Longitude
from models.evaluate.check import readings
from models.evaluate.facts import home_of, pairing_facts
from models.rules import Profile
from models.rules.facts import DutyFacts

PLAIN_TABLE, AUGMENTED_TABLE = "duty.max_flight_duty", "duty.max_flight_duty_augmented"
MOST_PILOTS = 4


class BodyState(StrEnum):
    ACCLIMATISED = "acclimatised"
    UNACCLIMATISED = "not acclimatised"
    OLD_CLOCK = "on the old clock"
    UNKNOWN = "in an unknown state"


class DutyState(NamedTuple):
    state: BodyState
    clock: str  # an airport; empty in an unknown state
    reports: int  # the time of day on that clock; in an unknown state, local
    pilots: int  # 0 for deadheads alone
    rest_class: int
    flight_duty: int
    rule: str  # the key of the table that applied; empty if none did
    limit: int | None

    @property
    def at_report(self) -> str:
        clock = f"on {self.clock}'s clock" if self.clock else "local time"
        return f"{self.state}, reports at {clock_text(self.reports)} {clock}"

    @property
    def against_limit(self) -> str:
        crew = f"{self.pilots} pilots, rest class {self.rest_class}, " * (self.rule == AUGMENTED_TABLE)
        limit = "" if self.limit is None else f" of at most {hours_text(self.limit)}"
        return f"{crew}flight duty {hours_text(self.flight_duty)}{limit}"

    def __str__(self) -> str:
        return f"{self.at_report}: {self.against_limit}"


def has_states(profile: Profile) -> bool:
    """Which row of which table holds is not plain from the times, once clocks or pilots come into it."""
    return bool(profile["pairing.acclimatisation"] or profile["duty.max_flight_duty_augmented"])


def duty_states(pairing: Pairing, schedule: Schedule, profile: Profile) -> list[DutyState]:
    home = home_of(pairing.base, schedule, profile)
    limits = {
        one.duty: (one.rule, int(one.limit.bound))
        for one in readings(pairing, schedule, profile)
        if one.rule in (PLAIN_TABLE, AUGMENTED_TABLE)
    }
    states = []
    for number, duty in enumerate(pairing_facts(pairing, home).duties):
        operated = [leg.listed for leg in duty.legs if leg.operated]
        pilots = min(MOST_PILOTS, min((leg.pilots for leg in operated), default=0))
        rest_class = max((leg.rest_class for leg in operated), default=0)
        clock = "" if duty.clock_unknown else duty.clock_airport or pairing.base
        reports = schedule.clock(clock or duty.origin).local(duty.report) % DAY
        rule, limit = limits.get(number, ("", None))
        state = _state(duty, profile["pairing.acclimatisation"])
        states.append(DutyState(state, clock, reports, pilots, rest_class, duty.flight_duty, rule, limit))
    return states


def _state(duty: DutyFacts, acclimatisation: str | None) -> BodyState:
    if duty.clock_unknown:
        return BodyState.UNKNOWN
    if acclimatisation == "easa" and duty.clock_airport not in ("", duty.origin):
        return BodyState.OLD_CLOCK
    return BodyState.UNACCLIMATISED if duty.flight_duty_loss else BodyState.ACCLIMATISED


def longitudes(pairing: Pairing, schedule: Schedule, profile: Profile) -> dict[str, Longitude]:
    """Those that its states rest on, each with its source. Only FAR 117 goes by longitude."""
    if profile["pairing.acclimatisation"] != "far117" or len(pairing.duties) == 1:
        return {}
    theatres = home_of(pairing.base, schedule, profile).listings.theatres
    return {duty[0].leg.origin: theatres.longitude(duty[0].leg.origin) for duty in pairing.duties}
