import pytest

from models.domain.plan import NamedLeg, Outline, Segment
from models.domain.schedule import DAY, Schedule
from models.evaluate.check import check
from tests.models.paper import bundled, leg, ridden, rules, table_1, trip

LEGS = table_1().by_id


def on_days(*days):
    return trip(*([Segment(LEGS[name], day * DAY) for name in names.split()] for day, names in enumerate(days)))


TABLE_2 = [on_days("160 169", "214 217", "120 174", "242 245"), on_days("058 066")]


def faults(plan, *settings, schedule=None):
    return [str(fault) for fault in check(plan, schedule or table_1(), bundled("paper", *settings)).faults]


def test_the_papers_table_2_is_legal_at_880():
    report = check(TABLE_2, table_1(), bundled("paper"))
    assert (report.legal, report.costs, report.objective, report.crew_days) == (True, (680, 200), 880, 5)


def test_uncovered_legs_are_priced_and_are_no_fault():
    report = check(TABLE_2[:1], table_1(), bundled("paper"))
    assert (report.legal, report.uncovered, report.objective) == (True, ("058", "066"), 680 + 2 * 12_000)


def test_a_fault_has_its_place_rule_value_and_limit():
    (fault,) = check(TABLE_2, table_1(), bundled("paper", "duty.max_flying=170")).faults
    assert (fault.pairing, fault.duty, fault.actual, fault.limit) == (0, 0, "2:55", "2:50")
    assert str(fault) == "pairing 1, duty 1: duty.max_flying: flying 2:55, but at most 2:50 allowed"


@pytest.mark.parametrize(
    ("plan", "fault"),
    [
        ([on_days("058 245")], "pairing 1: airport: 058 lands at ROD, but 245 leaves MIC"),
        ([on_days("058 066 120")], "pairing 1: base: it runs from ATH to TRI, but its base is ATH"),
        ([on_days("066 120")], "pairing 1: base: ROD is not a base"),
        ([on_days("058 066", "058 066")], "pairing 1: leg_twice: it operates 058 more than once"),
        ([on_days("058 066")] * 2, "pairing 2: leg_twice: pairing 1 operates 058 too"),
        ([trip([ridden(LEGS["058"]), ridden(LEGS["066"])])], "pairing 1: operates_nothing: it operates no leg"),
        ([Outline("ATH", ((NamedLeg("058"), NamedLeg("999")),))], "pairing 1: unknown_leg: no leg has the id 999"),
        ([Outline("ATH", ((),))], "pairing 1: operates_nothing: it has no duty, or a duty without legs"),
    ],
)
def test_faults_of_shape(plan, fault):
    assert fault in faults(plan)


@pytest.mark.parametrize(
    ("key", "at_limit", "past"), [("plan.max_pairings", "2", "1"), ("plan.max_credit", "ATH=880", "ATH=879")]
)
def test_plan_limits(key, at_limit, past):
    assert faults(TABLE_2, f"{key}={at_limit}") == []
    (fault,) = faults(TABLE_2, f"{key}={past}")
    assert fault.startswith(f"plan: {key}")


def test_a_pairing_operates_one_group_of_fleets_and_rides_any():
    out, back = leg("a", "ATH", "HER", 0, 60, fleet="319"), leg("b", "HER", "ATH", 120, 60, fleet="320")

    def broken(pairing, *settings):
        return [fault.rule for fault in check([pairing], Schedule((out, back)), rules(*settings)).faults]

    assert broken(trip([out, back])) == ["fleet"]
    assert broken(trip([out, back]), "pairing.fleet_groups=319/320") == []
    assert broken(trip([out, ridden(back)]), "duty.max_deadheads=1") == []


def test_a_plan_is_judged_on_the_schedules_present_times():
    moved = table_1().with_legs(one._replace(departure=500) if one.id == "066" else one for one in LEGS.values())
    assert faults(TABLE_2, schedule=moved) == [
        "pairing 2, duty 1: duty.min_connection: connection 0:05, but at least 0:30 allowed"
    ]
