import pytest

from models.domain.schedule import DAY, Schedule
from models.evaluate.problem import Answer
from models.reach.uncovered import Cause, obstacles, reasons
from models.solve import pose
from tests.models.exhaustive import optimum
from tests.models.paper import bundled, dated, leg, rules, table_1
from tests.models.random_cases import random_case

NIGHT_STOPS = dated(
    *(leg(f"out{day}", "ATH", "HER", day * DAY + 1200, 60) for day in range(20)),
    *(leg(f"back{day}", "HER", "ATH", day * DAY + 480, 60) for day in range(20)),
    leg("once", "ATH", "KAV", 10 * DAY, 60),
    leg("long ago", "KAV", "ATH", 9 * DAY, 60),
)


def reason(name, schedule, profile, **answer):
    return reasons(pose(schedule, profile), Answer((), "search", **answer), [name])[name]


@pytest.mark.parametrize(
    ("name", "settings", "text"),
    [
        ("back0", [], "edge of the dates: the schedule starts too late to bring a crew to HER for it"),
        ("out19", [], "edge of the dates: the schedule ends too soon to take a crew home from HER"),
        ("once", [], "no flight in or out: no later flight takes a crew from KAV back to its base"),
        ("long ago", [], "no flight in or out: no flight brings a crew from a base to KAV in time"),
        ("out5", ["duty.max_flying=59"], "blocked by rules: alone it is 1:00 of flying; duty.max_flying is 0:59"),
        ("out5", ["duty.max_length=2:00", "pairing.max_rest=10:59"], "blocked by rules: no flight leaves HER within"),
        ("back5", ["duty.max_length=2:00", "pairing.max_rest=10:59"], "blocked by rules: no flight reaches HER within"),
        ("out5", ["duty.max_length=2:00", "pairing.max_rest=11:00"], "no pairing was found for it"),
    ],
)
def test_reasons(name, settings, text):
    assert reason(name, NIGHT_STOPS, rules("bases=ATH", *settings)).startswith(text)


def test_a_daily_leg_without_a_return():
    text = reason("160", table_1().without(["169"]), bundled("paper"))
    assert text == "no flight in or out: no flight takes a crew from KAV back to its base"


def test_a_flight_between_two_bases_needs_a_way_back():
    one_way = Schedule((leg("a", "ATH", "SKG", 0, 60),))
    assert reason("a", one_way, rules("bases=ATH,SKG")).startswith(Cause.NO_FLIGHT)


def test_what_the_engine_knows_is_passed_on():
    assert reason("160", table_1(), bundled("paper"), coverable=frozenset(["160"])).startswith(Cause.CROWDED)
    assert reason("160", table_1(), bundled("paper"), exhaustive=True).startswith(Cause.RULES)


def test_the_last_plan_of_a_solve_gets_a_short_search():
    assert reason("160", table_1(), bundled("paper"), ending="done").startswith(Cause.CROWDED)
    assert reason("160", table_1(), bundled("paper", "duty.max_flying=170"), ending="done").startswith(Cause.RULES)


def test_no_coverable_leg_has_an_obstacle():
    causes = set()
    for seed in range(200, 300):
        schedule, profile = random_case(seed)
        known = obstacles(pose(schedule, profile))
        blocked = {one.id: obstacle.cause for one in schedule.legs if (obstacle := known.of(one))}
        if not causes.issuperset(blocked.values()) or (blocked and seed < 240):
            assert not blocked.keys() & optimum(schedule, profile).coverable, seed
            causes.update(blocked.values())
    assert causes == {Cause.RULES, Cause.EDGE, Cause.NO_FLIGHT}
