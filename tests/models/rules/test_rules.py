"""Each rule at its limit and one step past it."""

import numpy as np
import pytest

from models.domain.schedule import Clock
from models.evaluate.facts import home_of, pairing_facts
from models.rules import Scope
from models.rules.facts import DutyFacts, LegFacts, PairingFacts
from models.rules.trees.arrays import Arrays
from tests.models.exhaustive import legal_pairings
from tests.models.paper import judged, leg, ridden, rules, trip
from tests.models.random_cases import random_case

# Report 07:30, release 13:15; 17:45 of rest; report 07:00 on the next day, release 09:45.
TRIP = trip(
    [
        leg("a", "ATH", "HER", "8:00", 60, aircraft="1"),
        leg("b", "HER", "ROD", "9:40", 50, aircraft="1"),
        ridden(leg("c", "ROD", "SKG", "11:30", 90, aircraft="2")),
    ],
    [leg("d", "SKG", "ATH", "31:30", 120)],
)
COMMON = ("duty.briefing=30", "duty.debriefing=15", "duty.max_deadheads=1")


def broken(pairing, *settings, clock=None):
    return {fault.rule for fault in judged(pairing, rules(*settings), clock).faults}


@pytest.mark.parametrize(
    ("key", "at_limit", "past"),
    [
        ("duty.min_legs", "1", "2"),
        ("duty.max_legs", "2", "1"),
        ("duty.max_flying", "2:00", "1:59"),
        ("duty.max_length", "5:45", "5:44"),
        ("duty.min_connection", "40", "41"),
        ("duty.max_connection", "60", "59"),
        ("duty.min_connection_new_aircraft", "60", "61"),
        ("duty.max_deadheads", "1", "0"),
        ("duty.base_to_base", "no", "yes"),
        ("duty.max_flight_duty", "07:00=2:30, 07:30=0:01/3:00/0:01", "07:00=2:30, 07:30=9:00/2:59/9:00"),
        ("duty.max_flying_by_report", "07:01=1:50, 22:00=2:00", "07:01=9:00, 22:00=1:59"),
        ("pairing.max_days", "2", "1"),
        ("pairing.max_away", "26:15", "26:14"),
        ("pairing.max_duties", "2", "1"),
        ("pairing.max_legs", "3", "2"),
        ("pairing.max_legs_in_days", "1=2, 2=3", "1=2, 2=2"),
        ("pairing.min_rest", "17:45", "17:46"),
        ("pairing.max_rest", "17:45", "17:44"),
        ("pairing.max_duty_in_week", "8:30", "8:29"),
        ("pairing.max_flight_duty_in_week", "5:30", "5:29"),
        ("pairing.max_between_weekly_rests", "26:15", "26:14"),
    ],
)
def test_limits_are_inclusive(key, at_limit, past):
    assert broken(TRIP, *COMMON, f"{key}={at_limit}") == set()
    assert broken(TRIP, *COMMON, f"{key}={past}") == {key}


def test_the_cut_off_is_for_legs_on_a_later_day_at_the_base():
    night = trip([leg("a", "ATH", "HER", "22:00", 60), leg("b", "HER", "ATH", "25:00", 60)])
    key = "duty.latest_next_day_departure"
    assert (broken(night, f"{key}=01:00"), broken(night, f"{key}=00:59")) == (set(), {key})
    assert broken(night, f"{key}=00:59", clock=Clock(-120)) == set()


@pytest.mark.parametrize(("duration", "days"), [(60, 1), (61, 2)])
def test_a_release_at_midnight_touches_no_new_day(duration, days):
    late = trip([leg("a", "ATH", "HER", "20:00", 60), leg("b", "HER", "ATH", "23:00", duration)])
    assert judged(late, rules()).days == days


def test_a_rest_may_have_to_match_the_duty():
    def after(rest):
        long = trip([leg("a", "ATH", "JFK", 0, 700)], [leg("b", "JFK", "ATH", 700 + rest, 60)])
        return broken(long, "pairing.rest_as_long_as_duty=yes")

    assert (after(700), after(699)) == (set(), {"pairing.rest_as_long_as_duty"})


def test_resting_at_base_needs_leave():
    twice = trip([leg("a", "ATH", "ATH", 0, 60)], [leg("b", "ATH", "ATH", 900, 60)])
    assert (broken(twice), broken(twice, "pairing.rest_at_base=yes")) == ({"pairing.rest_at_base"}, set())


def padded(pairing, schedule, profile):
    """The pairing's facts as columns, with spare slots for legs and duties."""
    plain = pairing_facts(pairing, home_of(pairing.base, schedule, profile))

    def duty(facts, used):
        legs = [*facts.legs, *[facts.legs[-1]._replace(operated=False, used=False)] * 2]
        return DutyFacts(
            plain.home,
            [LegFacts(*(np.array([fact]) for fact in one[:-1]), one.listed) for one in legs],
            np.array([used]),
        )

    return plain, PairingFacts([*(duty(d, True) for d in plain.duties), *[duty(plain.duties[-1], False)] * 2])


def test_rules_read_columns_with_spare_slots_as_they_read_plain_values():
    verdicts = set()
    for seed in range(16):
        (schedule, loose), (_, profile) = random_case(seed), random_case(seed + 1000)
        for pairing in list(legal_pairings(schedule, loose))[:15]:
            plain, columns = padded(pairing, schedule, profile)
            pairs = [(Scope.PAIRING, plain, columns)]
            pairs += [(Scope.DUTY, *both) for both in zip(plain.duties, columns.duties, strict=False)]
            pairs += [(Scope.REST, *both) for both in zip(plain.rests, columns.rests, strict=False)]
            for scope, one, other in pairs:
                verdicts.add(verdict := profile.conditions[scope].hold(one))
                assert np.all(profile.conditions[scope].hold(other, Arrays())) == verdict, (seed, scope)
    assert verdicts == {True, False}
