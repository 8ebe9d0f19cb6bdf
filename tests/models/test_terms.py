"""A contract's further terms, each on a small case: in the checker, the reasons and the explanations."""

import subprocess
import sys

import pytest

import crewtui
from models.domain.errors import InputError
from models.domain.schedule import HOUR, Clock
from models.evaluate.check import check, judge, readings
from models.evaluate.effects import quota_uses
from models.evaluate.facts import home_of, pairing_facts
from models.evaluate.listings import Demand
from models.explain import Cause, Change, explain, grouped_by_reason
from models.solve import pose, solve
from tests.models.paper import ROOT, changed, dated, leg, ridden, rules, trip

OUT, BACK = leg("out", "ATH", "HER", "18:00", 60, fleet="320"), leg("back", "HER", "ATH", "31:00", 60, fleet="320")
NIGHT_STOP, FLIGHTS = trip([OUT], [BACK]), dated(OUT, BACK)
PLAIN = rules("bases=ATH", "duty.max_length=10:00", "pairing.min_rest=10:00")
SHORT_REST = 'rule.Long rest={ on = "rest", require = "length > 13:00 and not at_base" }'


def test_an_airports_values_take_the_place_of_the_general_ones():
    profile = changed(PLAIN, "duty.briefing=30", "airports.HER.briefing=1:00", "airports.HER.min_rest=11:01")
    (fault,) = check([NIGHT_STOP], FLIGHTS, profile).faults
    assert (fault.rule, fault.actual, fault.limit) == ("airports.HER.min_rest", "11:00", "11:01")


@pytest.mark.parametrize("engine", ["cp", "search"])
def test_a_further_leg_may_shorten_a_duty(engine):
    """The duty would be too long if it ended at HER, where the debriefing is long."""
    flights = dated(OUT, leg("on", "HER", "ATH", "19:30", 60, fleet="320"))
    profile = changed(PLAIN, "duty.max_length=3:00", "pairing.max_away=3:00", "airports.HER.debriefing=6:00")
    assert not solve(flights, profile, engine=engine).uncovered


def test_the_bill_names_fares_and_penalties():
    profile = changed(PLAIN, "cost.min_day_credit=4:00", 'penalty.Night={ on = "rest", cost = "length / 60" }')
    pay = judge(trip([OUT], [ridden(BACK._replace(fare=75))]), FLIGHTS, profile).pay
    bill = [(profile.label(key), amount, profile.rate(key), cost) for key, amount, cost in pay.items]
    assert bill == [("Per credit hour", 8, 60, 480), ("Fares", 1, None, 75), ("Night", 1, None, 12)]
    assert judge(trip([OUT], [BACK._replace(fare=75)]), FLIGHTS, profile).pay.cost == 492


def test_a_written_rule_shows_how_close_a_pairing_comes():
    found = [one for one in readings(NIGHT_STOP, FLIGHTS, changed(PLAIN, SHORT_REST)) if one.rule == "rule.Long rest"]
    assert [(one.actual, one.bound, one.limit.kept()) for one in found] == [
        ("12:00", "13:01", False),
        ("yes", "yes", True),
    ]


@pytest.mark.parametrize(
    ("back", "settings"), [(BACK._replace(ride_only=True), []), (BACK, ["crewed=origin == 'ATH'"])]
)
def test_a_ride_only_leg_is_never_operated_nor_uncovered(back, settings):
    flights, profile = dated(OUT, back), changed(PLAIN, "duty.max_deadheads=1", *settings)
    assert [fault.rule for fault in check([trip([OUT], [back])], flights, profile).faults] == ["ride_only"]
    assert check([], flights, profile).uncovered == ("out",)
    assert solve(flights, profile, engine="cp").pairings == (trip([OUT], [ridden(back)]),)
    assert explain("back", flights, profile).cause is Cause.NO_NEED


def test_dates_are_those_of_the_airport_of_departure():
    profile = changed(PLAIN, "plan.dates=1970-01-02..")
    assert [pose(FLIGHTS, profile).demand(one) for one in (OUT, BACK)] == [Demand.MAY, Demand.MUST]
    assert check([], dated(OUT, BACK, clocks={"ATH": Clock(6 * HOUR)}), profile).uncovered == ("out", "back")
    assert solve(FLIGHTS, profile, engine="cp").pairings == (NIGHT_STOP,)
    assert solve(FLIGHTS, changed(profile, "plan.dates=1970-01-03.."), engine="cp").objective == 0


def test_bases_are_picked_from_the_legs_that_are_crewed():
    trains = [leg(f"t{n}", "LON", "PAR", n, 60, ride_only=True) for n in range(9)]
    assert pose(dated(OUT, BACK, *trains), rules()).bases == ("ATH",)


def test_a_quota_names_a_base_that_exists():
    with pytest.raises(InputError, match=r"quota\.Q: the base ATG is in no leg"):
        pose(FLIGHTS, changed(PLAIN, 'quota.Q={ measure = "pairings", at_most = 1, bases = ["ATG"] }'))


def test_each_quota_shows_its_use():
    profile = changed(
        PLAIN,
        "plan.max_pairings=3",
        'quota.Crews={ measure = "crews_a_day", at_most = 2, at_most_on = { 1970-01-02 = 0 } }',
        'quota.Hours={ measure = "credit", at_least = "5:00", cost = 10 }',
    )
    assert [(use.key, str(use), use.charge) for use in quota_uses([NIGHT_STOP], FLIGHTS, profile)] == [
        ("plan.max_pairings", "1 of 3", 0),
        ("quota.Crews", "1 of 0 on 1970-01-02", 0),
        ("quota.Hours", "2:00 of at least 5:00", 30),
    ]
    (fault,) = check([NIGHT_STOP], FLIGHTS, profile).faults
    assert str(fault) == "plan: quota.Crews: on 1970-01-02, crews 1, but at most 0 allowed"


def test_texts_are_numbered_in_their_order():
    codes = pose(FLIGHTS, changed(PLAIN, """rule.R={ on = "leg", require = "id != 'B'" }""")).text_codes
    assert list(codes.items()) == [(text, n) for n, text in enumerate(["", "320", "ATH", "B", "HER", "back", "out"])]


ZONES = {"JFK": Clock(-5 * HOUR), "LHR": Clock(0), "CDG": Clock(HOUR), "MIA": Clock(-5 * HOUR)}
FAR117 = rules("bases=JFK", "pairing.acclimatisation=far117")


def tour(*stops):
    """Eight-hour legs from JFK, each to an airport where the crew then rests for so many hours."""
    legs, time, here = [], 0, "JFK"
    for there, hours in [*stops, ("JFK", 0)]:
        legs.append(leg(f"L{len(legs)}", here, there, time, 8 * HOUR))
        time, here = time + (8 + hours) * HOUR, there
    return trip(*([one] for one in legs)), dated(*legs, clocks=ZONES)


@pytest.mark.parametrize(
    ("stops", "states"),
    [
        ([("MIA", 40)], [(0, 0)]),
        ([("LHR", 35)], [(0, 30)]),
        ([("LHR", 36)], [(300, 0)]),
        ([("LHR", 30), ("CDG", 33)], [(0, 30), (0, 30)]),
        ([("LHR", 30), ("CDG", 34)], [(0, 30), (360, 0)]),
        ([("LHR", 36), ("CDG", 12), ("MIA", 12)], [(300, 0), (300, 0), (300, 30)]),
        ([("LHR", 36), ("MIA", 36)], [(300, 0), (0, 0)]),
    ],
)
def test_acclimatisation(stops, states):
    pairing, flights = tour(*stops)
    duties = pairing_facts(pairing, home_of("JFK", flights, FAR117)).duties
    assert [(duty.clock_shift, duty.flight_duty_loss) for duty in duties] == [(0, 0), *states]


@pytest.mark.parametrize(
    ("hours", "table", "plain", "acclimatised"),
    [
        (24, "00:00=8:00", True, False),
        (40, "00:00=7:00, 12:00=9:00", True, False),
        (48, "03:00=7:00, 07:00=9:00", False, True),
    ],
)
def test_engine_cp_reads_the_tables_on_the_crews_clock(hours, table, plain, acclimatised):
    _, flights = tour(("LHR", hours))
    profile = changed(FAR117, f"duty.max_flight_duty={table}")
    assert bool(solve(flights, profile, engine="cp").pairings) == acclimatised
    assert bool(solve(flights, changed(profile, "pairing.acclimatisation=none"), engine="cp").pairings) == plain


@pytest.mark.parametrize(
    ("clocks", "settings", "far"),
    [
        ({"ATH": Clock(120), "ROD": Clock(120), "MIC": Clock(120)}, [], ""),  # by the table, MIC is in Minnesota
        ({"ATH": Clock(120), "ROD": Clock(120), "MIC": Clock(-360)}, [], "MIC"),
        ({"ATH": Clock(120), "ROD": Clock(420), "MIC": Clock(120)}, [], "ROD"),
        ({}, [], ""),
        ({}, ["airports.ATH.longitude=170", "airports.ROD.longitude=-170"], "MIC"),
    ],
)
def test_a_code_alone_gives_no_longitude(clocks, settings, far):
    flights = dated(leg("a", "ATH", "MIC", 0, 60), leg("b", "ROD", "ATH", 0, 60), clocks=clocks)
    profile = rules("bases=ATH", "pairing.acclimatisation=far117", *settings)
    assert pose(flights, profile).far_airports("ATH") == set(far.split())


@pytest.mark.parametrize(
    ("setting", "key", "change"),
    [
        (SHORT_REST, "rule.Long rest", Change("rule.Long rest.enabled", "no", "yes")),
        ("airports.HER.layover=no", "airports.HER.layover", Change("airports.HER.layover", "yes", "no")),
        ("airports.HER.min_rest=12:30", "airports.HER.min_rest", Change("airports.HER.min_rest", "12:00", "12:30")),
    ],
)
def test_an_explanation_names_what_blocks_a_leg(setting, key, change):
    profile = changed(PLAIN, "duty.max_length=1:00", setting)
    explanation = explain("out", FLIGHTS, profile, time_limit=60)
    assert (explanation.rules, explanation.changes) == (tuple(sorted([key, "duty.max_length"])), (change,))
    assert key in explanation.summary


@pytest.mark.parametrize(
    ("limits", "words", "change"),
    [
        ("at_most = 0", "by quota.Q", Change("quota.Q.at_most", "1", "0")),
        ("at_most_on = { 1970-01-02 = 0 }", "by quota.Q", Change("quota.Q.at_most_on.1970-01-02", "1", "0")),
        ("at_most = 0, cost = 20000", "by cost", Change("cost.per_uncovered_leg", "20061", "12000")),
    ],
)
def test_an_explanation_names_the_quota_that_has_no_room(limits, words, change):
    profile = changed(PLAIN, f'quota.Q={{ measure = "crews_a_day", {limits} }}')
    explanation = explain("out", FLIGHTS, profile, [], time_limit=60)
    assert (explanation.changes, words in explanation.summary) == ((change,), True)
    assert not solve(FLIGHTS, explanation.applied(profile), engine="cp").uncovered


def test_the_quick_reason_names_a_rule_on_legs():
    profile = changed(PLAIN, 'rule.No nights={ on = "leg", require = "departs < 17:00" }')
    plan = solve(FLIGHTS, profile, engine="cp")
    assert plan.uncovered[0].reason == "blocked by rules: to operate it breaks rule.No nights"
    assert grouped_by_reason(plan)[0].heading == "blocked by rules: rule.No nights"


def test_the_checker_needs_no_numpy():
    code = """import sys, crewtui.files.profiles as p, models.evaluate.effects, models.rules.expressions.completion
from tests.models.paper import *
judged(trip([leg("a", "OSL", "OSL", 0, 60)]), p.load_profile("example-air")); sys.exit("numpy" in sys.modules)"""
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT).returncode == 0


def test_the_published_737_month(shared):
    folder = shared / "american"
    report = crewtui.check(
        folder / "737.published.json", crewtui.read_flights(folder.glob("*.csv")), folder / "737.toml"
    )
    assert (report.faults, report.uncovered, round(report.objective, 2)) == ((), (), 6_748_213.69)


@pytest.mark.parametrize(
    ("number", "objective"), [(1, 216_838.33), (2, 245_325.67), (4, 757_769.67), (7, 2_148_277.67)]
)
def test_the_gerad_plans_under_their_authors_cost(shared, number, objective):
    plan, flights = (shared / "schedules" / f"gerad-{number}.{ending}" for ending in ("published.json", "csv"))
    assert round(crewtui.check(plan, flights, shared / "profiles" / "gerad-own.toml").objective, 2) == objective
