"""What expressions and quotas mean, worked out afresh from the legs, with Python itself reading the expressions."""

import re
from collections import Counter
from itertools import pairwise
from types import SimpleNamespace

from models.domain.schedule import DAY, Period, to_datetime

FUNCTIONS = {function.__name__: function for function in (min, max, abs, sum, any, all)}


def value(text, thing):
    python = re.sub(r"(\d+):(\d\d)", lambda time: str(int(time[1]) * 60 + int(time[2])), text)
    return eval(python, {"__builtins__": FUNCTIONS, **vars(thing)})


class Trip:
    """The things of a pairing whose crew stays on the clock of its base."""

    def __init__(self, pairing, schedule, profile):
        self.schedule, self.profile, self.base = schedule, profile, pairing.base
        self.things = {kind: [] for kind in ("leg", "connection", "duty", "rest", "pairing")}
        duties, legs = [self.duty(duty) for duty in pairing.duties], self.things["leg"]
        for a, b in pairwise(duties):
            place = {"airport": a.destination, "at_base": a.destination == self.base}
            self.add("rest", length=b.start - a.end, before=a, after=b, **place)
        self.calendar = range(self.at_base(duties[0].start) // DAY, self.at_base(duties[-1].end - 1) // DAY + 1)
        sizes = {"days": len(self.calendar), "away": duties[-1].end - duties[0].start, "duty_count": len(duties)}
        self.add("pairing", duties=duties, rests=self.things["rest"], **sizes, **work(legs))

    def at_base(self, minute):
        return self.schedule.clock(self.base).local(minute)

    def at(self, airport, name):
        own = self.profile[f"airports.{airport}.{name}"]
        return self.profile[f"duty.{name}"] if own is None else own

    def add(self, kind, **facts):
        thing = SimpleNamespace(base=self.base, **facts)
        for name, text in self.profile.to_table().get("define", {}).get(kind, {}).items():
            setattr(thing, name, value(text, thing))
        self.things[kind].append(thing)
        return thing

    def leg(self, segment):
        leg, clock = segment.leg, self.schedule.clock
        leaves, lands = clock(leg.origin).local(segment.departure), clock(leg.destination).local(segment.arrival)
        weekday = to_datetime(leaves).isoweekday() if self.schedule.period is Period.DATED else leaves // DAY % 7 + 1
        facts = leg._asdict() | dict(leg.columns) | {"pilots": leg.pilots or 2, "deadhead": segment.deadhead}
        return self.add("leg", block=leg.duration, departs=leaves % DAY, arrives=lands % DAY, weekday=weekday, **facts)

    def duty(self, segments):
        legs = [self.leg(segment) for segment in segments]
        for (a, b), (early, late) in zip(pairwise(legs), pairwise(segments), strict=True):
            facts = {"length": late.departure - early.arrival, "airport": b.origin, "before": a, "after": b}
            self.add("connection", changes_aircraft=len({a.aircraft, b.aircraft} - {""}) == 2, **facts)
        start = segments[0].departure - self.at(legs[0].origin, "briefing")
        end = segments[-1].arrival + self.at(legs[-1].destination, "debriefing")
        facts = work(legs) | {"reports": self.at_base(start) % DAY, "releases": self.at_base(end) % DAY}
        rows = self.profile["duty.max_flight_duty"] or [(0, [10**6])]
        limits = ([row for row in rows if row[0] <= facts["reports"]] or rows)[-1][1]
        facts["flight_duty_limit"] = limits[: max(1, facts["leg_count"])][-1]
        facts["flight_duty"] = max([0, *(one.arrival - start for one in segments if not one.deadhead)])
        ends = {"first": legs[0], "last": legs[-1], "origin": legs[0].origin, "destination": legs[-1].destination}
        return self.add("duty", start=start, end=end, length=end - start, **facts, **ends)

    def subjects(self, entry):
        return [thing for thing in self.things[entry["on"]] if value(entry["when"] or "True", thing)]

    def breaks(self, rule):
        return not all(value(rule["require"], thing) for thing in self.subjects(rule))

    def pays(self, penalty):
        return sum(max(0, value(penalty["cost"], thing)) for thing in self.subjects(penalty))


def work(legs):
    flown, ridden = ([leg.block for leg in legs if leg.deadhead is rides] for rides in (False, True))
    counts = {"leg_count": len(flown), "deadhead_count": len(ridden)}
    return {"legs": legs, "flying": sum(flown), "deadheading": sum(ridden), **counts}


def beyond(quota, trips, credits, needed, schedule):
    """How far a plan is beyond a quota's limits, in pairings, days or credit hours."""
    counted = [
        (trip, credit)
        for trip, credit in zip(trips, credits, strict=True)
        if trip.base in (quota["bases"] or [trip.base]) and len(trip.calendar) in (quota["days"] or range(99))
    ]
    most, least = 10**9 if quota["at_most"] is None else quota["at_most"], quota["at_least"] or 0
    if quota["measure"] != "crews_a_day":
        amounts = [{"pairings": 1, "crew_days": len(trip.calendar), "credit": credit} for trip, credit in counted]
        total = sum(one[quota["measure"]] for one in amounts)
        return max(0, total - most, least - total) / (60 if quota["measure"] == "credit" else 1)
    cycle = schedule.period.minutes // DAY or 10**9
    crews = Counter(day % cycle for trip, _ in counted for day in trip.calendar)
    busy = {schedule.clock(leg.origin).local(leg.departure) // DAY % cycle for leg in needed}
    dated = dict(quota["at_most_on"] or ()) if schedule.period is Period.DATED else {}
    over = sum(max(0, count - dated.get(f"{to_datetime(day * DAY):%Y-%m-%d}", most)) for day, count in crews.items())
    return over + sum(max(0, least - crews[day]) for day in busy)
