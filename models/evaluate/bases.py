"""Which airports are crew bases."""

from collections import Counter
from difflib import get_close_matches

from models.domain.errors import InputError
from models.domain.schedule import Schedule
from models.evaluate.listings import Demand, demands
from models.evaluate.tally import tally
from models.rules import Profile
from models.rules.plan import quotas

SHARE_OF_BUSIEST = 0.4
MOST_CHOSEN = 12


def busiest(schedule: Schedule) -> tuple[str, ...]:
    """Likely bases: the busiest airport of each fleet, and the hubs that rival the busiest of all."""
    departures = Counter(leg.origin for leg in schedule.legs)
    ranked = sorted(departures, key=lambda airport: (-departures[airport], airport))
    # A hub also stands out from the average airport; without that, a small even network would be all bases.
    least = max(SHARE_OF_BUSIEST * max(departures.values(), default=0), 1.5 * len(schedule) / max(1, len(ranked)))
    chosen = {*ranked[:1], *(airport for airport in ranked[:MOST_CHOSEN] if departures[airport] >= least)}
    by_fleet: dict[str, Counter[str]] = {}
    for leg in schedule.legs:
        by_fleet.setdefault(leg.fleet, Counter())[leg.origin] += 1
    for counts in by_fleet.values():
        chosen.add(max(ranked, key=counts.__getitem__))
    return tuple(airport for airport in ranked if airport in chosen)


def bases_for(schedule: Schedule, profile: Profile) -> tuple[str, ...]:
    """The profile's bases, or the busiest airports of the crewed legs. A named base must be in some leg."""
    named = [("bases", base) for base in profile["bases"] or ()]
    named += [(key, base) for key, quota in quotas(profile) for base in (quota.base, *quota.bases) if base]
    for key, base in named:
        if schedule.legs and base not in schedule.airports:
            near = get_close_matches(base, schedule.airports, n=1)
            hint = f"did you mean {near[0]}?" if near else f"the busiest airport is {busiest(schedule)[0]}"
            raise InputError(f"{key}: the base {base} is in no leg; {hint}")
    needed = tally(schedule, profile).needed
    if profile["bases"]:
        return tuple(profile["bases"])
    if len(needed) == len(schedule):
        return busiest(schedule)
    wanted = demands(schedule, profile)
    return busiest(Schedule(tuple(leg for leg in schedule.legs if wanted[leg.id] is not Demand.RIDE)))
