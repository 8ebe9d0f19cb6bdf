"""Augmented crews, split duty and the body clock, each at its limit and a minute past it."""

import pytest

from models.domain.schedule import DAY, HOUR, Clock
from models.evaluate.check import judge
from models.evaluate.duty_states import BodyState, duty_states, longitudes
from models.rules import Entry, Profile
from models.rules.body_clock import DEGREE, easa_step, far117_step, first_state
from models.rules.kinds import TIME_OF_DAY
from tests.models.paper import bundled, changed, dated, leg, ridden, trip

FAR, EASA = bundled("far117"), bundled("easa")
PLAIN, AUGMENTED = "duty.max_flight_duty", "duty.max_flight_duty_augmented"
BRIEFING, DEBRIEFING = 45, 15
# Class 1 with three and with four pilots, then class 2, then class 3.
TABLE_C = {
    ("00:00", "05:59"): [15, 17, 14, 15.5, 13, 13.5],
    ("06:00", "06:59"): [16, 18.5, 15, 16.5, 14, 14.5],
    ("07:00", "12:59"): [17, 19, 16.5, 18, 15, 15.5],
    ("13:00", "16:59"): [16, 18.5, 15, 16.5, 14, 14.5],
    ("17:00", "23:59"): [15, 17, 14, 15.5, 13, 13.5],
}
CREWS = [(pilots, rest_class) for rest_class in (1, 2, 3) for pilots in (3, 4)]
IN_FLIGHT_REST = [16, 17, 15, 16, 14, 15]


def duty(report, flight_duty, blocks=(), wait=30, at="ATH", **crew):
    """Legs of these block times, and a last one that lands `flight_duty` after the report."""
    legs, time = [], report + BRIEFING
    for block in blocks:
        legs.append(leg(f"{time}", at, at, time, block, **crew))
        time += block + wait
    return [*legs, leg(f"{time}", at, at, time, report + flight_duty - time, **crew)]


def broken(profile, *duties, clocks=None):
    return {fault.rule for fault in judge(trip(*duties, base="ATH"), dated(clocks=clocks or {}), profile).faults}


def assert_limit(key, profile, minutes, duties_of, clocks=None):
    assert key not in broken(profile, *duties_of(int(minutes)), clocks=clocks)
    assert key in broken(profile, *duties_of(int(minutes) + 1), clocks=clocks)


@pytest.mark.parametrize(("band", "hours"), TABLE_C.items())
@pytest.mark.parametrize("column", range(len(CREWS)))
def test_each_cell_of_table_c(band, hours, column):
    crew = dict(zip(("pilots", "rest_class"), CREWS[column], strict=True))
    for report in map(TIME_OF_DAY.read, band):
        assert_limit(AUGMENTED, FAR, hours[column] * HOUR, lambda time, report=report: [duty(report, time, **crew)])


@pytest.mark.parametrize(("crew", "hours"), list(zip(CREWS, IN_FLIGHT_REST, strict=True)))
@pytest.mark.parametrize(("blocks", "more"), [([9 * HOUR], 0), ([9 * HOUR + 1], 1), ([9 * HOUR + 1, 30], 0)])
def test_each_cell_of_in_flight_rest(crew, hours, blocks, more):
    def duties(time):
        return [duty(0, time, blocks, pilots=crew[0], rest_class=crew[1])]

    assert_limit(AUGMENTED, EASA, (hours + more) * HOUR, duties)


@pytest.mark.parametrize(("pilots", "hours"), [(3, 13), (4, 17), (5, 17)])
def test_augmented_flying(pilots, hours):
    def duties(time):
        return [duty(8 * HOUR, BRIEFING + time, pilots=pilots)]

    assert not broken(FAR, *duties(hours * HOUR))
    assert broken(FAR, *duties(hours * HOUR + 1)) == {"duty.max_flying_augmented"}


def state_of(profile, *duties, clocks=None):
    return duty_states(trip(*duties, base="ATH"), dated(clocks=clocks or {}), profile)[-1]


@pytest.mark.parametrize(("block", "pilots"), [(480, 2), (481, 3), (720, 3), (721, 4)])
def test_pilots_by_block(block, pilots):
    state = state_of(FAR, duty(0, BRIEFING + block))
    assert (state.pilots, state.rule) == (pilots, PLAIN if pilots == 2 else AUGMENTED)


def test_a_duty_has_the_fewest_pilots_and_the_worst_class_of_what_it_operates():
    first, second = duty(8 * HOUR, 12 * HOUR, [60], pilots=4)
    small = first._replace(pilots=3, rest_class=2)
    assert state_of(FAR, [small, second]).limit == 16.5 * HOUR
    assert state_of(FAR, [ridden(small), second]).limit == 19 * HOUR
    assert state_of(FAR, [first._replace(pilots=2), second]).limit == 14 * HOUR
    assert state_of(changed(FAR, "duty.rest_class=3"), [first, second]).limit == 15.5 * HOUR
    assert state_of(changed(FAR, f"{AUGMENTED}.4=none"), [first, second]).rule == PLAIN
    assert state_of(FAR, [ridden(second)]).rule == PLAIN


@pytest.mark.parametrize(("legs", "rule"), [(3, AUGMENTED), (4, PLAIN)])
def test_too_many_legs_to_be_augmented(legs, rule):
    assert state_of(FAR, duty(0, 9 * HOUR, [60] * (legs - 1), pilots=3)).rule == rule


def test_a_written_buffer_follows_the_augmented_table_in_any_scope():
    text = "all(duty.flight_duty <= duty.flight_duty_limit - 1:00 for duty in duties)"
    profile = FAR.with_entry(Entry.read("rule", {"name": "Buffer", "on": "pairing", "require": text}))
    assert_limit("rule.Buffer", profile, 16 * HOUR, lambda time: [duty(8 * HOUR, time, pilots=3)])


def test_the_augmented_tables_survive_typing_and_saving():
    assert FAR.with_text(AUGMENTED, FAR.text(AUGMENTED)) == FAR == Profile.from_table(FAR.to_table())


@pytest.mark.parametrize(
    ("report", "wait", "limit"),
    [
        ("20:00", 239, 720),  # it lands at 21:45, and an hour goes on debriefing and briefing
        ("20:00", 240, 840),
        ("19:59", 240, 720),  # a minute of the break is before 22:00
        ("00:00", 240, 720),
        ("00:00", 300, 720),  # the break counts until 05:00
        ("00:01", 300, 540),
    ],
)
def test_far_split_duty(report, wait, limit):
    assert_limit(PLAIN, FAR, limit, lambda time: [duty(TIME_OF_DAY.read(report), time, [60], wait, pilots=2)])


def test_an_hour_that_the_clocks_skip_is_no_sleep():
    clocks = {"ATH": Clock(0, ((3 * HOUR, HOUR),))}
    assert state_of(FAR, duty(0, 600, [60], 300, pilots=2), clocks=clocks).limit == 540


@pytest.mark.parametrize(("wait", "more"), [(209, 0), (210, 90), (330, 150)])
def test_easa_split_duty(wait, more):
    assert_limit(PLAIN, EASA, 13 * HOUR + more, lambda time: [duty(8 * HOUR, time, [60], wait, pilots=2)])
    assert state_of(EASA, duty(8 * HOUR, 9 * HOUR, [60], wait, pilots=3)).limit == 16 * HOUR


def test_the_wait_between_two_deadheads_counts_towards_the_rest():
    rides = [ridden(one) for one in duty(17 * HOUR, BRIEFING + 13 * HOUR, [5 * HOUR], 3 * HOUR)]
    key, release = "pairing.rest_after_long_deadhead", rides[-1].arrival + DEBRIEFING
    assert_limit(key, FAR, -13 * HOUR, lambda early: [rides, duty(release - early, 120)])


@pytest.mark.parametrize(
    ("pilots", "offset", "key"),
    [
        (3, 0, "pairing.min_rest_augmented"),
        (2, 240, "pairing.min_rest_across_zones"),
        (2, -240, "pairing.min_rest_across_zones"),
        (2, 239, None),
        (2, 21 * HOUR, None),  # across the date line
    ],
)
def test_easa_fourteen_hours_of_rest(pilots, offset, key):
    out = leg("out", "ATH", "FAR", "8:00", 6 * HOUR, pilots=pilots)
    for rest, faults in ((14 * HOUR, set()), (14 * HOUR - 1, {key} - {None})):
        back = leg("back", "FAR", "ATH", out.arrival + DEBRIEFING + rest + BRIEFING, 6 * HOUR)
        assert broken(EASA, [out], [back], clocks={"FAR": Clock(offset)}) == faults


@pytest.mark.parametrize(
    ("differences", "row"),
    [((0, 120), "DDDDD"), ((121, 239), "BDDDD"), ((240, 360), "BXDDD"), ((361, 540), "BXXDD"), ((541, 720), "BXXXD")],
)
def test_each_cell_of_easas_table_of_states(differences, row):
    facts = {"B": (0, 0, 0), "X": (0, 0, 1), "D": (1, 0, 0)}
    for state, (first, after) in zip(row, [(1, 48), (48, 72), (72, 96), (96, 120), (120, 200)], strict=True):
        for report in (first * HOUR, after * HOUR - 1):
            for offset in (*differences, *(-one for one in differences)):
                assert easa_step(first_state(0, 0), (1, 0, 0, report), 0, [0, offset])[1] == facts[state]


def test_easa_counts_from_the_last_acclimatised_report():
    places, state, found = [0, 60, 480], first_state(0, 0), []
    for here, hours in ((1, 24), (2, 71), (2, 72), (2, 119), (2, 120), (0, 130)):
        state, facts = easa_step(state, (here, 0, 0, hours * HOUR), 0, places)
        found.append(facts[::2])
    assert found == [(1, 0), (1, 0), (1, 1), (1, 1), (2, 0), (2, 0)]


@pytest.mark.parametrize("legs", range(1, 8))
def test_each_cell_of_the_unknown_state(legs):
    out = leg("out", "ATH", "FAR", "9:00", 6 * HOUR)

    def duties(time):
        return [out], duty(2 * DAY + 9 * HOUR, time, [10] * (legs - 1), at="FAR", pilots=2)

    clocks = {"FAR": Clock(-5 * HOUR)}
    assert_limit(PLAIN, EASA, max(540, 660 - 30 * max(0, legs - 2)), duties, clocks)
    assert state_of(EASA, *duties(600), clocks=clocks)[:3] == (BodyState.UNKNOWN, "", 4 * HOUR)


@pytest.mark.parametrize(
    ("longitude", "rest", "stay", "facts"),
    [
        (60 * DEGREE, 600, 600, (0, 0, 0)),
        (60 * DEGREE + 1, 600, 600, (0, 30, 0)),
        (-90 * DEGREE, 36 * HOUR - 1, 40 * HOUR, (0, 30, 0)),
        (-90 * DEGREE, 36 * HOUR, 40 * HOUR, (1, 0, 0)),
        (-90 * DEGREE, 600, 72 * HOUR - 1, (0, 30, 0)),
        (-90 * DEGREE, 600, 72 * HOUR, (1, 0, 0)),
    ],
)
def test_each_change_of_state_under_far_117(longitude, rest, stay, facts):
    places = [0, longitude]
    state, _ = far117_step(first_state(0, -600), (1, 0, 15, 300), 0, places)
    assert far117_step(state, (1, stay - rest - 15, stay - rest, stay), 0, places)[1] == facts


@pytest.mark.parametrize(
    ("profile", "text"),
    [
        (FAR, "not acclimatised, reports at 14:15 on ATH's clock: {} of at most 15:30"),
        (EASA, "on the old clock, reports at 14:15 on ATH's clock: {} of at most 17:00"),
    ],
)
def test_a_duty_says_its_state_clock_and_limit(profile, text):
    duties = [leg("out", "ATH", "JFK", "9:00", 600)], [leg("back", "JFK", "ATH", "37:00", 600)]
    state = state_of(profile, *duties, clocks={"ATH": Clock(120), "JFK": Clock(-300)})
    assert str(state) == text.format("3 pilots, rest class 1, flight duty 10:45")


def test_a_longitude_says_where_it_is_from():
    stops = ["ATH", "JFK", "MIC", "ATH"]
    pairing = trip(*([leg(f"{n}", *stops[n : n + 2], n * DAY, 60)] for n in range(3)))
    schedule = dated(clocks={"ATH": Clock(120), "JFK": Clock(-300), "MIC": Clock(120)})
    found = longitudes(pairing, schedule, changed(FAR, "airports.ATH.longitude=24"))
    assert {airport: str(one) for airport, one in found.items()} == {
        "ATH": "24.0° E, from the profile",
        "JFK": "73.8° W, from the table of airports",
        "MIC": "30.0° E, from its clock's offset",
    }
    assert not longitudes(pairing, schedule, EASA)
