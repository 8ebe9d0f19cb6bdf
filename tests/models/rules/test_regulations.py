"""The bundled regulations against their tables, which are written out here in another form."""

import pytest

from models.domain.schedule import DAY, HOUR, Clock
from models.rules.kinds import TIME_OF_DAY
from tests.models.paper import bundled, judged, leg, ridden, trip

TABLE_A = {("00:00", "04:59"): 8, ("05:00", "19:59"): 9, ("20:00", "23:59"): 8}
TABLE_B = {
    ("00:00", "03:59"): [9, 9, 9, 9, 9, 9, 9],
    ("04:00", "04:59"): [10, 10, 10, 10, 9, 9, 9],
    ("05:00", "05:59"): [12, 12, 12, 12, 11.5, 11, 10.5],
    ("06:00", "06:59"): [13, 13, 12, 12, 11.5, 11, 10.5],
    ("07:00", "11:59"): [14, 14, 13, 13, 12.5, 12, 11.5],
    ("12:00", "12:59"): [13, 13, 13, 13, 12.5, 12, 11.5],
    ("13:00", "16:59"): [12, 12, 12, 12, 11.5, 11, 10.5],
    ("17:00", "21:59"): [12, 12, 11, 11, 10, 9, 9],
    ("22:00", "22:59"): [11, 11, 10, 10, 9, 9, 9],
    ("23:00", "23:59"): [10, 10, 10, 9, 9, 9, 9],
}
EASA_TABLE_2 = {
    ("05:00", "05:14"): 12,
    ("05:15", "05:29"): 12.25,
    ("05:30", "05:44"): 12.5,
    ("05:45", "05:59"): 12.75,
    ("06:00", "13:29"): 13,
    ("13:30", "13:59"): 12.75,
    ("14:00", "14:29"): 12.5,
    ("14:30", "14:59"): 12.25,
    ("15:00", "15:29"): 12,
    ("15:30", "15:59"): 11.75,
    ("16:00", "16:29"): 11.5,
    ("16:30", "16:59"): 11.25,
    ("17:00", "23:59"): 11,
    ("00:00", "04:59"): 11,
}
FLIGHT_DUTY = [("far117", band, [*hours, hours[-1]]) for band, hours in TABLE_B.items()]
FLIGHT_DUTY += [
    ("easa", band, [max(9, hours - max(0, sectors - 2) / 2) for sectors in range(1, 11)])
    for band, hours in EASA_TABLE_2.items()
]
FAR, EASA = bundled("far117"), bundled("easa")
BRIEFING, DEBRIEFING = 45, 15


def breaks(key, profile, *duties, clock=None):
    return key in {fault.rule for fault in judged(trip(*duties, base="ATH"), profile, clock).faults}


def duty(report, flight_duty, legs=1, at="HER"):
    """Short legs, and a last one that lands `flight_duty` after the report."""
    early = [leg(f"{report}/{n}", at, at, report + BRIEFING + 40 * n, 10, pilots=2) for n in range(legs - 1)]
    start = report + BRIEFING + 40 * (legs - 1)
    return [*early, leg(f"{report}", at, at, start, report + flight_duty - start, pilots=2)]


@pytest.mark.parametrize(("name", "band", "hours"), FLIGHT_DUTY)
def test_each_cell_of_flight_duty(name, band, hours):
    profile = bundled(name)
    for report in map(TIME_OF_DAY.read, band):
        for legs, limit in enumerate(hours, 1):
            assert not breaks("duty.max_flight_duty", profile, duty(report, int(limit * HOUR), legs))
            assert breaks("duty.max_flight_duty", profile, duty(report, int(limit * HOUR) + 1, legs))


@pytest.mark.parametrize(("band", "hours"), TABLE_A.items())
def test_each_cell_of_flying(band, hours):
    for report in map(TIME_OF_DAY.read, band):
        assert not breaks("duty.max_flying_by_report", FAR, duty(report, BRIEFING + hours * HOUR))
        assert breaks("duty.max_flying_by_report", FAR, duty(report, BRIEFING + hours * HOUR + 1))


def test_tables_are_read_on_the_bases_clock():
    early = duty(3 * HOUR, 14 * HOUR)
    assert breaks("duty.max_flight_duty", FAR, early)
    assert not breaks("duty.max_flight_duty", FAR, early, clock=Clock(4 * HOUR))


def test_a_deadhead_is_flight_duty_only_before_an_operated_leg():
    first, second = leg("a", "ATH", "HER", "8:00", 60), leg("b", "HER", "ATH", "21:00", 60)
    assert not breaks("duty.max_flight_duty", FAR, [first, ridden(second)])
    assert breaks("duty.max_flight_duty", FAR, [ridden(first), second])


def test_far_rest_after_deadheading_past_table_b():
    def too_short(deadheading, rest):
        ride = ridden(leg("ride", "ATH", "HER", 17 * HOUR + BRIEFING, deadheading))
        return breaks("pairing.rest_after_long_deadhead", FAR, [ride], duty(ride.arrival + DEBRIEFING + rest, 120))

    within = 12 * HOUR - BRIEFING
    assert not too_short(within, 10 * HOUR)
    assert too_short(within + 1, within)
    assert not too_short(within + 1, within + 1)


@pytest.mark.parametrize(
    ("profile", "key", "at", "length", "least"),
    [
        (FAR, "pairing.min_rest", "HER", 13 * HOUR, 10 * HOUR),
        (EASA, "pairing.min_rest", "HER", 5 * HOUR, 10 * HOUR),
        (EASA, "pairing.rest_as_long_as_duty", "HER", 13 * HOUR, 13 * HOUR),
        (EASA, "pairing.min_rest_at_base", "ATH", 5 * HOUR, 12 * HOUR),
    ],
)
def test_rests(profile, key, at, length, least):
    first = duty(0, length - DEBRIEFING, at=at)
    assert not breaks(key, profile, first, duty(length + least, 120, at=at))
    assert breaks(key, profile, first, duty(length + least - 1, 120, at=at))


def test_the_longer_rest_is_only_for_the_base():
    assert not breaks("pairing.min_rest_at_base", EASA, duty(0, 120), duty(13 * HOUR, 120))


@pytest.mark.parametrize(
    ("profile", "key", "uncounted"),
    [(FAR, "pairing.max_flight_duty_in_week", 0), (EASA, "pairing.max_duty_in_week", DEBRIEFING)],
)
def test_sixty_hours_in_any_week(profile, key, uncounted):
    week = [duty(day * DAY, 10 * HOUR - uncounted) for day in range(9, 15)]
    assert not breaks(key, profile, duty(0, 600), *week, duty(16 * DAY, 600 - uncounted))
    assert breaks(key, profile, duty(0, 600), *week, duty(16 * DAY - 1, 120))


@pytest.mark.parametrize(("profile", "rest", "between"), [(FAR, 30 * HOUR, 138 * HOUR), (EASA, 36 * HOUR, 168 * HOUR)])
def test_weekly_rest(profile, rest, between):
    key, length = "pairing.max_between_weekly_rests", 120 + DEBRIEFING
    days = [duty(day * DAY, 120) for day in range(-(-between // DAY))]
    assert not breaks(key, profile, *days, duty(between - length, 120))
    assert breaks(key, profile, *days, duty(between - length + 1, 120))
    released = (len(days) - 1) * DAY + length
    assert not breaks(key, profile, *days, duty(released + rest, 120), duty(released + rest + DAY, 120))
    assert breaks(key, profile, *days, duty(released + rest - 1, 120), duty(released + rest + DAY, 120))


@pytest.mark.parametrize(
    ("report", "flight_duty", "night"), [(359, 120, True), (360, 120, False), (-60, 180, False), (-60, 181, True)]
)
def test_a_fourth_night_in_a_row(report, flight_duty, night):
    nights = [duty(day * DAY + 3 * HOUR, 120) for day in range(3)]
    assert breaks("pairing.max_night_duties", FAR, *nights, duty(3 * DAY + report, flight_duty)) == night


def test_a_day_duty_ends_the_row_of_nights_and_a_deadhead_does_not():
    first, last = [duty(day * DAY + 180, 120) for day in range(3)], duty(4 * DAY + 180, 120)
    (by_day,) = duty(3 * DAY + 600, 120)
    assert not breaks("pairing.max_night_duties", FAR, *first, [by_day], last)
    assert breaks("pairing.max_night_duties", FAR, *first, [ridden(by_day)], last)
