"""The cases of `random_cases` with what a contract adds: entries, airports' values, ride-only legs and dates."""

from random import Random

from models.domain.schedule import DAY, Period, to_datetime
from models.rules import Profile
from tests.models.random_cases import FIRST_DATE, random_case
from tests.models.random_expressions import NUMBERS, Writer

# Only a longer pairing, or a longer duty, can keep these.
GROWING_RULES = [
    {"on": "pairing", "require": "duty_count >= 2"},
    {"on": "pairing", "require": "leg_count >= 3 or days == 1"},
    {"on": "pairing", "require": "flying >= 5:00"},
    {"on": "pairing", "when": "days > 1", "require": "any(rest.length >= 13:00 for rest in rests)"},
    {"on": "duty", "require": "length >= 4:00"},
    {"on": "duty", "when": "first.deadhead", "require": "not last.deadhead"},
    {"on": "rest", "require": "after.leg_count >= before.leg_count"},
]
USUAL_RULES = [
    {"on": "duty", "require": "flight_duty <= flight_duty_limit - 1:00"},
    {"on": "duty", "when": "reports < 7:00", "require": "flying <= 3:00"},
    {"on": "duty", "when": "any(leg.departs < 5:00 for leg in legs)", "require": "leg_count + deadhead_count <= 2"},
    {"on": "connection", "require": "not before.arrives < 6:00"},
    {"on": "rest", "when": "before.length > 5:00", "require": "length >= 13:00"},
    {"on": "pairing", "require": "sum(duty.length for duty in duties) <= 12:00"},
    {"on": "leg", "when": "deadhead", "require": "block < 2:30"},
]
FALLING_PENALTIES = [
    {"on": "pairing", "cost": "(12:00 - flying) / 2"},
    {"on": "pairing", "cost": "900 - 400 * duty_count"},
    {"on": "pairing", "when": "days == 1", "cost": "500"},
    {"on": "pairing", "cost": "(40:00 - away) / 3"},
    {"on": "duty", "cost": "2 * (6:00 - length)"},
    {"on": "duty", "when": "leg_count < 2", "cost": "350"},
    {"on": "rest", "cost": "(20:00 - length) / 2 - after.flying"},
    {"on": "connection", "cost": "2 * (1:20 - length)"},
]
AIRPORT_VALUES = {
    "briefing": [0, 30, 75],
    "debriefing": [0, 20, 45],
    "min_connection": [0, 40, 70],
    "min_connection_new_aircraft": [0, 100],
    "min_rest": [480, 600, 900],
    "per_layover": [0, 300],
    "layover": [False, False, True],
    "longitude": [-120, 0.5, 100],
}
CREWED = ["fleet != '737'", "load < 0.9", "cabin != 'empty' or block > 2:00", "id not in ['L2', 'L3']"]


def random_contract(seed):
    """A (schedule, profile). The period goes daily, weekly, dated as the seed counts up."""
    (schedule, profile), dice = random_case(seed), Random(f"contract {seed}")
    schedule = with_columns(dice, schedule)
    writer, table = Writer(dice, schedule.period is not Period.DAILY), profile.to_table()
    table["define"] = writer.definitions()
    table["rule"] = [random_rule(dice, writer) | {"name": f"R{n}"} for n in range(dice.choice([0, 1, 1, 2]))]
    table["penalty"] = [random_penalty(dice, writer) | {"name": f"P{n}"} for n in range(dice.choice([0, 1, 2, 3]))]
    table["quota"] = [random_quota(dice, profile) | {"name": f"Q{n}"} for n in range(dice.choice([0, 1, 1, 2]))]
    profile = Profile.from_table(table)
    for name, values in AIRPORT_VALUES.items():
        if dice.random() < 0.3:
            profile = profile.with_value(f"airports.{dice.choice(schedule.airports)}.{name}", dice.choice(values))
    for key, (chance, values) in contract_choices().items():
        if dice.random() < chance:
            profile = profile.with_value(key, dice.choice(values))
    return schedule, profile


def date(day):
    return to_datetime(FIRST_DATE + day * DAY).date().isoformat()


def contract_choices():
    return {
        "crewed": (0.2, CREWED),
        "plan.dates": (0.5, [f"{date(1)}..", f"..{date(1)}", f"{date(1)}..{date(2)}"]),
        "pairing.acclimatisation": (0.4, ["far117"]),
        "cost.min_day_credit": (0.4, [180, 315]),
    }


def with_columns(dice, schedule):
    rides = dice.choice([0, 0, 0.2])
    return schedule.with_legs(
        leg._replace(
            flight=dice.choice(["07", "12", "3"]),
            ride_only=dice.random() < rides,
            fare=dice.choice([0, 0, 35, 120.5]),
            pilots=dice.choice([0, 0, 3]),
            columns=(
                ("cabin", dice.choice(["full", "empty", ""]) if n else "full"),
                ("load", dice.choice([0.25, 0.3, 1])),
            ),
        )
        for n, leg in enumerate(schedule.legs)
    )


def random_rule(dice, writer):
    if dice.random() < 0.5:
        return dice.choice(GROWING_RULES + USUAL_RULES)
    things = [("", kind := dice.choice(list(NUMBERS)))]
    when = {"when": writer.truth(things, 1)} if dice.random() < 0.8 else {}
    return {"on": kind, "require": writer.truth(things), **when}


def random_penalty(dice, writer):
    if dice.random() < 0.4:
        return dice.choice(FALLING_PENALTIES)
    things = [("", kind := dice.choice(list(NUMBERS)))]
    amount, usual = writer.measure(things, 2)
    cost = dice.choice([f"{amount} - {usual}", f"{usual} - {amount}", f"250 * ({amount} > {usual})", "150"])
    # The limit of a profile without the table is as good as infinite.
    cost = f"min({cost}, 2000)" if "flight_duty_limit" in cost else cost
    return {"on": kind, "cost": cost, **({"when": writer.truth(things, 1)} if dice.random() < 0.6 else {})}


def random_quota(dice, profile):
    measure = dice.choice(["pairings", "crew_days", "credit", "crews_a_day", "crews_a_day"])
    sizes = {"pairings": [0, 1, 2, 3], "crew_days": [2, 3, 5], "credit": [400, 900, 1500], "crews_a_day": [1, 1, 2]}
    least, most = sorted(dice.choices(sizes[measure], k=2))
    soft = {"cost": dice.choice([40, 333.3, 20_000])}
    limits = [{"at_most": most}, {"at_most": most, **soft}, {"at_least": most, **soft}]
    quota = {"measure": measure, **dice.choice([*limits, {"at_most": most, "at_least": least, **soft}])}
    if dice.random() < 0.4:
        quota["bases"] = [dice.choice(profile["bases"])]
    if dice.random() < 0.3:
        quota["days"] = dice.choice([[1], [2], [2, 3]])
    if measure == "crews_a_day" and dice.random() < 0.4:
        quota["at_most_on"] = {date(dice.choice([0, 1])): dice.choice([least, 3] if "at_least" in quota else [0, 3])}
    return quota
