import pytest

from tests.models.paper import judged, leg, ridden, rules, trip

# Duties of 5:00 (2:00 flown, 1:00 ridden, 1:00 of connections) and 3:00 (2:00 flown); 28:00 away.
TRIP = trip(
    [
        leg("a", "ATH", "HER", "8:00", 60, aircraft="1"),
        leg("b", "HER", "ROD", "9:30", 60, aircraft="2"),
        ridden(leg("c", "ROD", "SKG", "11:00", 60)),
    ],
    [leg("d", "SKG", "ATH", "33:00", 120, aircraft="3")],
)


@pytest.mark.parametrize(
    ("setting", "cost"),
    [
        ("cost.duty_rig=0", 240),
        ("cost.per_credit_hour=90", 360),
        ("cost.deadhead_credit=0.5", 270),
        ("cost.duty_rig=0.5", 150 + 120),
        ("cost.min_duty_credit=2:30", 300),
        ("cost.trip_rig=0.25", 420),
        ("cost.trip_rig=0.1", 240),
        ("cost.per_pairing=7", 247),
        ("cost.per_deadhead=7", 247),
        ("cost.per_layover=7", 247),
        ("cost.per_aircraft_change=7", 247),
        ("cost.per_away_hour=2", 296),
        ("cost.per_connection_hour=45", 285),
    ],
)
def test_each_term(setting, cost):
    bill = judged(TRIP, rules("duty.briefing=45", "duty.debriefing=15", setting)).pay
    assert bill.cost == cost == sum(item.cost for item in bill.items)


def test_a_rest_at_base_is_no_layover():
    twice = trip([leg("a", "ATH", "ATH", 0, 60)], [leg("b", "ATH", "ATH", 900, 60)])
    assert judged(twice, rules("cost.per_layover=50")).pay.cost == 120


@pytest.mark.parametrize(("setting", "penalty"), [("cost.per_credit_hour=50", 10_000), ("cost.per_uncovered_leg=0", 0)])
def test_the_penalty(setting, penalty):
    assert rules(setting).costs.per_uncovered_leg == penalty
