"""The facts of one pairing, as plain numbers."""

from models.domain.plan import Duty, Pairing
from models.domain.schedule import Schedule
from models.rules import Profile
from models.rules.facts import DutyFacts, Home, LegFacts, PairingFacts


def home_of(base: str, schedule: Schedule, profile: Profile) -> Home:
    return Home(base, schedule.clock(base), profile["duty.briefing"], profile["duty.debriefing"])


def duty_facts(duty: Duty, home: Home) -> DutyFacts:
    legs = [
        LegFacts(leg.origin, leg.destination, leg.departure + shift, leg.arrival + shift, not deadhead, True, leg)
        for leg, shift, deadhead in duty
    ]
    return DutyFacts(home, legs)


def pairing_facts(pairing: Pairing, home: Home) -> PairingFacts:
    return PairingFacts([duty_facts(duty, home) for duty in pairing.duties])
