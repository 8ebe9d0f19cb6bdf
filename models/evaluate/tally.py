"""What the checker needs to know of all the legs together. It follows an edit without going through them again."""

from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

from models.domain.edits import Carried, Edit
from models.domain.schedule import Leg, Schedule
from models.evaluate.listings import Demand, Listings, demands, listings_for, remembered
from models.rules import Profile


class Tally(NamedTuple):
    needed: Mapping[str, int]  # the legs that are uncovered unless a pairing operates them, with their departures
    by_day: Counter[int]  # how many of those depart on each local day
    first_departure: int
    last_arrival: int


_tallies = Carried[Leg, Tally]()


def tally(schedule: Schedule, profile: Profile) -> Tally:
    listings = listings_for(schedule, profile)

    def make() -> Tally:
        wanted = demands(schedule, profile)
        needed = [leg for leg in schedule.legs if wanted[leg.id] is Demand.MUST]
        return Tally({leg.id: leg.departure for leg in needed}, Counter(map(listings.day, needed)), *_ends(schedule))

    def get() -> Tally:
        return _tallies.get(schedule.legs, listings, make, lambda old, edit: _carried(old, edit, schedule, listings))

    return remembered(schedule, "tally", listings, get)


def _ends(schedule: Schedule) -> tuple[int, int]:
    legs = schedule.legs
    return min((leg.departure for leg in legs), default=0), max((leg.arrival for leg in legs), default=0)


def _carried(old: Tally, edit: Edit[Leg], schedule: Schedule, listings: Listings) -> Tally:
    needed, by_day, first, last = dict(old.needed), old.by_day.copy(), old.first_departure, old.last_arrival
    by_day.subtract(listings.day(leg) for leg in edit.gone if needed.pop(leg.id, None) is not None)
    for leg in edit.new:
        first, last = min(first, leg.departure), max(last, leg.arrival)
        if listings.demand(leg) is Demand.MUST:
            needed[leg.id] = leg.departure
            by_day[listings.day(leg)] += 1
    if any(leg.departure == first or leg.arrival == last for leg in edit.gone):
        first, last = _ends(schedule)
    return Tally(needed, +by_day, first, last)
