"""The facts of one pairing, as plain numbers."""

from models.domain.plan import Duty, Pairing, Segment
from models.domain.schedule import Schedule
from models.evaluate.listings import Listed, Listings, listings_for
from models.rules import Profile
from models.rules.facts import DutyFacts, Home, LegFacts, PairingFacts


def home_of(base: str, schedule: Schedule, profile: Profile) -> Home:
    listings = listings_for(schedule, profile)
    return Home(base, schedule.clock(base), listings.briefing, listings.debriefing, listings)


def leg_facts(segment: Segment, listings: Listings) -> LegFacts:
    leg, shift, deadhead = segment
    times = leg.departure + shift, leg.arrival + shift
    return LegFacts(leg.origin, leg.destination, *times, not deadhead, True, Listed(leg, listings))


def duty_facts(duty: Duty, home: Home) -> DutyFacts:
    """Those of a crew that is acclimatised to its base."""
    return DutyFacts(home, [leg_facts(segment, home.listings) for segment in duty])


def pairing_facts(pairing: Pairing, home: Home) -> PairingFacts:
    duties = [duty_facts(duty, home) for duty in pairing.duties]
    if theatres := home.listings.theatres:
        theatres.acclimatise(duties)
    return PairingFacts(duties)
