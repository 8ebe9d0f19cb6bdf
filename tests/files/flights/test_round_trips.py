from random import Random

import pytest

from crewtui.files.flights import flights_csv, read, write_flights
from models.domain.errors import InputError
from models.domain.schedule import DAY, Clock, Leg, Period, Schedule
from tests.files.damage import damaged
from tests.files.flights.test_ssim import record, ssim
from tests.files.flights.test_tables import FORMS, TABLE_1

NAMES = [
    "058",
    "=1+1",
    "'=x",
    "-5",
    "@a",
    "<b>",
    "[red]",
    'a"b',
    "a,b",
    "a;b;c;d;e;f;g",
    "#7",
    "Ωé",
    "x\x1by",
    "1e5",
    "a b",
    "Total",
]


def random_schedule(seed):
    random, period = Random(seed), list(Period)[seed % 3]
    airports, first = ["ATH", "NAN", "BASE1", "KÖLN"], 20_500 * DAY * (period is Period.DATED)
    clocks = {}
    for name in airports if seed % 2 else ():
        offset = random.choice([-600, -210, 0, 345, 780])
        changes = ((first + random.randrange(9 * DAY), offset + 60),) if first and random.random() < 0.5 else ()
        clocks[name] = Clock(offset, changes)
    legs = []
    for name in random.sample(NAMES, random.randint(1, 8)):
        origin, destination = random.sample(airports, 2)
        start = first + random.randrange(9 * DAY if first else DAY) - clocks.get(origin, Clock()).offset
        length, labels = random.choice([5, 60, 61, 700]), [random.choice(["", *NAMES]) for _ in range(3)]
        days = sorted(random.sample(range(7), random.randint(1, 3))) if period is Period.WEEKLY else [0]
        for day in days:
            leg_id = f"{name}@{day + 1}" if period is Period.WEEKLY else name
            legs.append(Leg(leg_id, origin, destination, start + day * DAY, start + day * DAY + length, *labels))
    used = {airport for leg in legs for airport in (leg.origin, leg.destination)}
    return Schedule(tuple(legs), period, {name: clock for name, clock in clocks.items() if name in used})


@pytest.mark.parametrize("first", range(0, 300, 50))
def test_flights_survive_writing_and_reading(tmp_path, first):
    for seed in range(first, first + 50):
        schedule = random_schedule(seed)
        write_flights(schedule, tmp_path / "flights.csv")
        imported = read(tmp_path / "flights.csv")
        assert (imported.schedule, imported.own_form) == (schedule, True), seed


def test_a_weekly_leg_that_moved_to_another_day_keeps_its_id(reading):
    schedule = Schedule(
        (Leg("A@1", "X", "Y", DAY + 60, DAY + 120), Leg("A@2", "X", "Y", DAY + 60, DAY + 120)), Period.WEEKLY
    )
    assert reading(flights_csv(schedule)).schedule == schedule


SOURCES = [text.encode() if isinstance(text, str) else text for text in FORMS.values()]
SOURCES += [
    TABLE_1.encode(),
    b"leg(1, ath, lgw, deptime(7, 45), 60, 1).\nleg(2, lgw, ath, deptime(9, 0), 60, 1).\n",
] * 4
SOURCES += [ssim(record(), record(leg=2, start="LHR1000+0000", end="ATH1600+0200")).encode()] * 6
SOURCES += [flights_csv(random_schedule(seed)).encode() for seed in range(18)]
SOURCES += [b"Flt;From;To;Days;Eff;Disc;STD;STA;Block\n9;JFK;LAX;Mon-Fri;2 Mar 2026;13/03/26;7.25;1025;6,0\n"] * 6


@pytest.mark.parametrize("first", range(0, 1000, 250))
def test_a_damaged_file_gives_legs_or_a_message_that_names_it(reading, first):
    refused = 0
    for seed in range(first, first + 250):
        try:
            schedule = reading(damaged(SOURCES[seed % len(SOURCES)], Random(seed))).schedule
        except InputError as error:
            assert "flights.csv" in str(error), seed
            refused += 1
        else:
            assert flights_csv(schedule).count("\n") > 1, seed
    assert 50 < refused < 240
