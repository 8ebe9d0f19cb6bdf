"""Small seeded schedules across time zones, with augmented crews, split duty and both kinds of acclimatisation."""

from itertools import pairwise
from random import Random

from models.domain.schedule import DAY, HOUR, WEEK, Clock, Leg, Period, Schedule
from tests.models.paper import bundled
from tests.models.random_cases import FIRST_DATE

OFFSETS = {"AAA": [0, 60], "BBB": [-300, -480, 120], "CCC": [330, 540, -60], "DDD": [-180, 240, 720]}
LONG_HAUL_CHOICES = {
    "duty.rest_class": [2, 3],
    "duty.max_legs_augmented": [1],
    "duty.split_duty": ["far117", "easa"],
    "duty.pilots_by_block": [{"5:00": 3, "10:00": 4}],
    "duty.max_flight_duty_augmented": [{3: {"04:00": [960, 840], "15:00": [720]}}, {4: {"00:00": [1080, 900]}}],
    "duty.max_flying_augmented": [{3: 660}],
    "duty.long_leg_extension": [{"7:00": 30, "12:00": 90}],
    "pairing.min_rest_augmented": ["20:00"],
    "pairing.min_rest_across_zones": [{"3:00": "13:00", "6:00": "30:00"}],
}
CHOICES = LONG_HAUL_CHOICES | {
    "duty.max_deadheads": [0, 1],
    "duty.max_connection": ["8:00"],
    "duty.max_flight_duty": [{"05:00": [660, 600], "13:00": [540], "21:00": [420]}],
    "pairing.max_night_duties": [1],
    "pairing.rest_at_base": [True],
    "airports.BBB.longitude": [-59, 61],
}


def random_long_haul(seed, duties=3):
    """A (schedule, profile). Odd seeds are under EASA's rules. Two in three are dated, and some clocks then change."""
    dice, period = Random(f"long haul {seed}"), Period.DATED if seed % 3 else Period.WEEKLY
    clocks, legs = {}, []
    for airport, offsets in OFFSETS.items():
        offset, changes = dice.choice(offsets), period is Period.DATED and dice.random() < 0.6
        change = FIRST_DATE + dice.randint(1, 3) * DAY + HOUR, offset + dice.choice([-HOUR, HOUR])
        clocks[airport] = Clock(offset, (change,) if changes else ())
    while len(legs) < 8:
        time = FIRST_DATE * (period is Period.DATED) + dice.randrange(0, 2 * DAY, 15)
        stops = ["AAA", *dice.sample(["BBB", "CCC", "DDD"], dice.choice([1, 2, 2, 3])), "AAA"]
        for origin, destination in pairwise(stops):
            block = dice.choice([2, 3, 5, 7, 8, 9, 10, 12, 14, 16]) * HOUR + dice.choice([0, 15, 45])
            listed = time % WEEK if period is Period.WEEKLY else time
            crew = {"pilots": dice.choice([0, 0, 0, 2, 3, 4]), "rest_class": dice.choice([0, 0, 1, 2, 3])}
            legs.append(Leg(f"L{len(legs)}", origin, destination, listed, listed + block, **crew))
            time += block + dice.choice([1, 4, 5, 13, 16, 25, 38, 50]) * HOUR
    profile = bundled("easa" if seed % 2 else "far117", "bases=AAA", f"pairing.max_duties={duties}")
    for key, values in CHOICES.items():
        if dice.random() < 0.25:
            profile = profile.with_value(key, dice.choice(values))
    if dice.random() < 0.5:  # limits that swing every few hours make the clock matter to most duties
        rows = {f"{hour}:00": [1140 if hour % 6 else dice.choice([480, 600])] for hour in range(0, 24, 2)}
        profile = profile.with_value("duty.max_flight_duty", rows)
        profile = profile.with_value("duty.max_flight_duty_augmented", {3: rows, 4: rows})
    return Schedule(tuple(legs), period, clocks), profile
