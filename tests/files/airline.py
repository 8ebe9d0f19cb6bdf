"""An invented airline with 17 bases and seven-digit costs, and a plan for it that is made without a solver."""

from datetime import datetime
from functools import cache
from random import Random

from crewtui.files.exports import export
from crewtui.files.flights import flights_csv
from crewtui.files.profiles import load_profile, save_profile
from models.domain.plan import NamedLeg, Outline
from models.domain.schedule import DAY, HOUR, Clock, Leg, Period, Schedule, to_minute
from models.rules import Profile
from tests.files.showing import plan_of

BASES = [f"B{letter}X" for letter in "ABCDEFGHIJKLMNOPQ"]
OUTSTATIONS = ["OAA", "OBB", "OCC", "ODD"]
START = to_minute(datetime(2027, 3, 22))
RULES = {
    "bases": BASES,
    "penalty": [{"name": "Long sit", "on": "connection", "when": "length > 1:10", "cost": "length"}],
    "quota": [
        {"name": "North, crews a day", "measure": "crews_a_day", "bases": BASES[:3], "at_most": 2, "cost": 500},
        {"name": "Credit of the last base", "measure": "credit", "bases": BASES[-1:], "at_most": "900:00"},
    ],
}


@cache
def airline(seed=0, trips=68, days=14):
    """The plan, its schedule and its profile. A trip has one to three duties; some end with a deadhead."""
    chance, legs, outlines = Random(seed), [], []
    for number in range(trips):
        base, day, length = BASES[number % len(BASES)], number * days // trips, chance.randint(1, 3)
        stops, duties = [base, *chance.sample(OUTSTATIONS, length), base], []
        for duty in range(length):
            at, entries = START + (day + duty) * DAY + chance.randrange(7 * HOUR, 11 * HOUR, 5), []
            for place in range(duty, duty + 1 + (duty == length - 1)):
                name, block = f"{len(legs) + 1:04}", chance.randrange(50, 200, 5)
                is_ridden = place == length and chance.random() < 0.3
                legs.append(Leg(name, *stops[place : place + 2], at, at + block, name, ride_only=is_ridden))
                entries.append(NamedLeg(name, 0, is_ridden))
                at += block + chance.randrange(40, 100, 5)
            duties.append(tuple(entries))
        outlines.append(Outline(base, tuple(duties)))
    clocks = {airport: Clock(HOUR * (place % 3)) for place, airport in enumerate(BASES + OUTSTATIONS)}
    schedule = Schedule(tuple(legs), period=Period.DATED, clocks=clocks)
    table = load_profile("standard").own_table() | RULES
    profile = Profile.from_table(table).with_value("cost.per_credit_hour", 7_777.77)
    return plan_of(outlines, schedule, profile), schedule, profile


def write_airline(folder):
    """As flights.csv, rules.toml, plan.json and plan.csv."""
    plan, schedule, profile = airline()
    (folder / "flights.csv").write_text(flights_csv(schedule))
    save_profile(profile, folder / "rules.toml")
    for name in ("plan.json", "plan.csv"):
        export(plan, schedule, profile, folder / name)
