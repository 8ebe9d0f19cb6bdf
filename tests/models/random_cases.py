"""Small seeded schedules and profiles, over every key, that exhaustive search can still solve."""

from itertools import pairwise
from random import Random

from models.domain.schedule import DAY, HOUR, WEEK, Clock, Leg, Period, Schedule
from models.rules import Profile

AIRPORTS = ("AAA", "BBB", "CCC", "DDD")
FIRST_DATE = 20_000 * DAY


def random_case(seed):
    """A (schedule, profile). The period goes daily, weekly, dated as the seed counts up."""
    dice = Random(seed)
    schedule = random_schedule(dice, list(Period)[seed % 3])
    return schedule, random_profile(dice, schedule)


def random_schedule(dice, period):
    """A few round trips, so that most legs can be flown, and sometimes a stray leg."""
    start = {Period.DAILY: 0, Period.WEEKLY: dice.choice([0, 5 * DAY]), Period.DATED: FIRST_DATE}[period]
    wanted = dice.randint(5, 7) if period is Period.DAILY else dice.randint(8, 12)
    fleets = dice.choice([[""], [""], ["320", "737"], ["319", "320", "737"]])
    clocks = random_clocks(dice, period)
    legs = []
    while len(legs) < wanted:
        home = dice.choice(["AAA", "AAA", "AAA", "BBB"]) if legs else "AAA"
        stops = [home, *dice.sample([a for a in AIRPORTS if a != home], dice.choice([1, 1, 2])), home]
        if len(legs) == wanted - 1 and dice.random() < 0.5:
            stops = dice.sample(AIRPORTS, 2)
        time = start + dice.randrange(0, 2 * DAY, 15)
        fleet, aircraft = dice.choice(fleets), dice.choice(["", "T1", "T2"])
        for origin, destination in pairwise(stops):
            duration = dice.randrange(45, 4 * HOUR, 15)
            # A periodic leg's listed time is local, so on the schedule's clock it may be outside the period.
            offset = clocks.get(origin, Clock()).offset
            listed = (time + offset) % period.minutes - offset if period.minutes else time
            tail = aircraft if dice.random() < 0.8 else "T3"
            legs.append(Leg(f"L{len(legs)}", origin, destination, listed, listed + duration, "", tail, fleet))
            time += duration + dice.choice([30, 45, 45, 60, 90, 180, 11 * HOUR, 15 * HOUR])
    dice.shuffle(legs)
    return Schedule(tuple(legs), period, clocks)


def random_clocks(dice, period):
    if dice.random() < 0.6:
        return {}
    offsets = {airport: dice.choice([-300, 0, 120, 330]) for airport in AIRPORTS}
    change = period is Period.DATED and dice.random() < 0.5
    return {a: Clock(o, ((FIRST_DATE + DAY + HOUR, o + HOUR),) if change else ()) for a, o in offsets.items()}


def random_profile(dice, schedule):
    bases = ["AAA", "BBB"] if "BBB" in schedule.airports and dice.random() < 0.7 else ["AAA"]
    profile = Profile().with_value("bases", bases)
    strictness = dice.choice([0.4, 0.7, 1])
    for key, (chance, values) in choices(bases).items():
        if dice.random() < chance * (strictness if chance < 0.55 and not key.startswith("cost.") else 1):
            profile = profile.with_value(key, dice.choice(values))
    # Keep the number of pairings within reach: each day of a daily schedule multiplies it, and so do short rests.
    daily = schedule.period is Period.DAILY
    if daily:
        profile = profile.with_value("pairing.max_days", min(profile["pairing.max_days"], 3))
    if profile["pairing.min_rest"] < 8 * HOUR or (daily and profile["duty.max_deadheads"]):
        profile = profile.with_value("pairing.max_duties", min(profile["pairing.max_duties"] or 3, 2 if daily else 3))
    if schedule.period is Period.WEEKLY and dice.random() < 0.15:
        profile = profile.with_value("pairing.max_days", 9).with_value("pairing.max_duties", 2)
    return profile


def choices(bases):
    """For each key, how often it is set, and to what."""
    flight_duty = [{"05:00": [600, 540, 420], "13:00": [480, 360], "21:00": [300]}, {"00:00": [420, 480]}]
    return {
        "duty.briefing": (0.5, [15, 45, 60]),
        "duty.debriefing": (0.4, [15, 30]),
        "duty.min_legs": (0.25, [0, 1, 1, 2]),
        "duty.max_legs": (0.5, [1, 2, 3, 4]),
        "duty.max_flying": (0.35, [210, 300, 480]),
        "duty.max_length": (0.9, [480, 600, 720, 840, 840, 1560]),
        "duty.min_connection": (0.7, [20, 30, 30, 45]),
        "duty.max_connection": (0.6, [90, 240, 360]),
        "duty.min_connection_new_aircraft": (0.3, [50, 60, 120]),
        "duty.max_deadheads": (0.55, [0, 1, 1, 2]),
        "duty.base_to_base": (0.15, [True, False]),
        "duty.latest_next_day_departure": (0.2, ["01:00", "06:00", "12:00"]),
        "duty.max_flight_duty": (0.3, flight_duty),
        "duty.max_flying_by_report": (0.2, [{"05:00": 420, "20:00": 210}, {"00:00": 240, "12:00": 480}]),
        "pairing.max_days": (0.6, [1, 2, 3, 3, 3, 4, 4]),
        "pairing.max_away": (0.3, [20 * HOUR, 36 * HOUR, 60 * HOUR]),
        "pairing.max_duties": (0.5, [1, 2, 3, 3, 4]),
        "pairing.max_legs": (0.25, [2, 3, 5]),
        "pairing.max_legs_in_days": (0.25, [{"1": 2}, {"2": 3}, {"1": 3, "3": 4}]),
        "pairing.min_rest": (0.9, [240, 480, 540, 600, 660]),
        "pairing.max_rest": (0.4, [14 * HOUR, 24 * HOUR, 36 * HOUR]),
        "pairing.rest_as_long_as_duty": (0.25, [True, True, False]),
        "pairing.rest_at_base": (0.4, [True, True, False]),
        "pairing.fleet_groups": (0.3, [[["319", "320"]], [["320", "737"]]]),
        "pairing.min_rest_at_base": (0.25, [720, 1080]),
        "pairing.rest_after_long_deadhead": (0.3, [True]),
        "pairing.max_duty_in_week": (0.15, [600, 900]),
        "pairing.max_flight_duty_in_week": (0.15, [540, 840]),
        "pairing.weekly_rest": (0.5, [14 * HOUR, 20 * HOUR]),
        "pairing.max_between_weekly_rests": (0.15, [20 * HOUR, 30 * HOUR, WEEK]),
        "pairing.max_night_duties": (0.2, [0, 1, 1, 2]),
        "plan.max_pairings": (0.2, [1, 2, 3]),
        "plan.max_credit": (0.2, [{bases[-1]: 600}, dict.fromkeys(bases, 900)]),
        "cost.per_credit_hour": (0.3, [45, 100, 72.5]),
        "cost.duty_rig": (0.5, [0.5, 0.6, 1]),
        "cost.trip_rig": (0.5, [0.25, 0.3]),
        "cost.deadhead_credit": (0.5, [0.5, 1]),
        "cost.min_duty_credit": (0.5, [120, 240, 300]),
        "cost.per_pairing": (0.35, [25, 200]),
        "cost.per_deadhead": (0.4, [30, 100]),
        "cost.per_layover": (0.4, [40, 150]),
        "cost.per_aircraft_change": (0.3, [5, 60]),
        "cost.per_away_hour": (0.3, [2, 2.5]),
        "cost.per_connection_hour": (0.3, [10, 45]),
        "cost.per_uncovered_leg": (0.3, [400, 1000, 10_000]),
    }
