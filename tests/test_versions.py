"""New versions of a schedule, and what the app keeps up to date edit by edit."""

from dataclasses import replace
from functools import cache
from random import Random

import pytest

from crewtui import load_profile
from crewtui.ui.state.leg_filter import day_range
from crewtui.ui.state.leg_order import LegOrder
from crewtui.workspace import State, edits
from crewtui.workspace.bill import Bill
from crewtui.workspace.difference import Difference
from crewtui.workspace.lineup import Lineup
from crewtui.workspace.locks import legal_locks
from crewtui.workspace.needs import Needs
from crewtui.workspace.totals import RunningTotals
from crewtui.workspace.versions import Version
from models.domain.plan import Pairing, Plan, Segment
from models.domain.schedule import DAY, Leg, Period, Schedule
from models.evaluate.check import judge

FIRST_DAY = 20_458  # Monday, 5 January 2026


@cache
def fortnight():
    """An invented one, with five round trips a day."""
    legs = []
    for day in range(14):
        for trip, airport in enumerate(("HER", "RHO", "CFU", "SKG", "HER")):
            start = (FIRST_DAY + day) * DAY + 360 + 150 * trip
            legs.append(Leg(f"{day}/{trip}o", "ATH", airport, start, start + 50, f"{trip}0"))
            legs.append(Leg(f"{day}/{trip}b", airport, "ATH", start + 90, start + 140, f"{trip}1"))
    return Schedule(tuple(legs), Period.DATED)


@pytest.mark.parametrize("ids", ["kept", "new", "row numbers"])
@pytest.mark.parametrize("seed", range(5))
def test_the_changes_are_found_whatever_became_of_the_ids(seed, ids):
    chance, old = Random(seed), fortnight()
    if ids == "row numbers":
        old = old.with_legs(leg._replace(id=str(row)) for row, leg in enumerate(old.legs))
    picked = chance.sample(old.legs, 12)
    dropped, retimed, retracted = picked[:4], picked[4:8], picked[8:]
    legs = [edits.shifted(leg, 25, old) if leg in retimed else leg for leg in old.legs if leg not in dropped]
    legs.insert(0, old.legs[0]._replace(id="extra", flight="99", destination="JTR"))
    if ids != "kept":
        legs = [leg._replace(id=f"{'n' * (ids == 'new')}{row}") for row, leg in enumerate(legs)]
    state = State(old, retracted=frozenset(leg.id for leg in retracted))
    version = Version.of(state, new := old.with_legs(legs))
    assert (version.added, set(version.dropped), version.altered) == ([legs[0]], set(dropped), [])
    assert {before for before, _ in version.retimed} == set(retimed)
    after = version.applied_to(state)
    assert set(after.timetable.legs) == set(new.legs)
    assert {after.timetable.by_id[name][1:] for name in after.retracted} == {leg[1:] for leg in retracted}


def test_a_file_spares_the_past_and_the_rides_that_it_cannot_speak_for():
    bus = Leg("bus", "HER", "ATH", (FIRST_DAY + 13) * DAY, (FIRST_DAY + 14) * DAY, ride_only=True)
    state = State(fortnight().edited([bus]), now=(FIRST_DAY + 7) * DAY)
    version = Version.of(state, fortnight().with_legs(fortnight().legs[70:-1]))
    assert (version.dropped, len(version.spared)) == ([fortnight().legs[-1]], 71)
    assert version.as_part().applied_to(state).timetable == state.timetable


def round_trips(state, names):
    """A plan of those that are whole, under lasting names."""
    legs = state.schedule.by_id
    trips = [(leg, legs[back]) for leg in legs.values() if leg.origin == "ATH" and (back := leg.id[:-1] + "b") in legs]
    pairings = tuple(Pairing("ATH", (tuple(map(Segment, trip)),)) for trip in trips)
    given = tuple(names.setdefault(tuple(pairing.operated), f"P{len(names) + 1}") for pairing in pairings)
    return Plan(Period.DATED, ("ATH",), pairings, (1.0,) * len(pairings), (), 0, 0, names=given)


@pytest.mark.parametrize("seed", range(3))
def test_what_follows_each_edit_is_what_a_fresh_start_gives(seed):
    profile = load_profile("standard", {"bases": ["ATH"], "plan.max_credit": {"ATH": "900:00"}})
    chance, state, names = Random(seed), State(fortnight(), profile.with_text("crewed", "block < 100")), {}
    lineup, running, order, needs = Lineup(), RunningTotals(), LegOrder(), Needs.of(state.timetable, state.profile)
    for step in range(20):
        before, leg = state.timetable, chance.choice(state.timetable.legs)
        state = chance.choice([
            edits.retract(state, [leg.id]),
            edits.restore(state, list(state.retracted)[:1]),
            edits.shift_legs(state, [leg.id], chance.randrange(-9, 10)),
            edits.add_legs(state, [leg._replace(id=f"x{step}x", origin="JTR", arrival=leg.arrival + 90 * (step % 2))]),
        ])  # fmt: skip
        state = replace(state, plan=round_trips(state, names))
        lineup = lineup.followed_by(state.plan)
        needs = needs.after(Difference.between(before, state.timetable), state.timetable, state.profile)
        order.update(state.timetable, needs.ride_only, needs.ride_only)
        order.sort(None, descending=False)
        totals, bill = running.of(lineup.pairings, state), Bill.of(lineup.pairings, state.schedule, state.profile)
        assert dict(lineup.operator) == {leg: n for n, one in enumerate(state.plan.pairings) for leg in one.operated}
        assert needs == Needs.of(state.timetable, state.profile)
        assert sorted(order.legs) == sorted(leg for leg in state.timetable.legs if leg.duration < 100)
        assert order.legs == sorted(order.legs, key=lambda leg: leg.departure)
        assert (set(totals.bill.items), totals.bill.quotas) == (set(bill.items), bill.quotas)
        assert totals.flying == 100 * len(lineup.pairings)


@pytest.mark.parametrize("seed", range(3))
def test_checking_only_the_touched_locks_releases_the_same_as_checking_all(seed):
    chance, state = Random(seed), State(fortnight(), load_profile("standard", {"bases": ["ATH"]}))
    plan = round_trips(state, {})
    credit = sum(judge(pairing, state.timetable, state.profile).pay.credit for pairing in plan.pairings)
    state = replace(state, profile=state.profile.with_text("plan.max_credit", f"ATH={int(credit) + 60}"))
    state = replace(state, locked=tuple(plan.outlines))
    for _ in range(15):
        leg = chance.choice(state.timetable.legs)
        longer = leg._replace(arrival=leg.arrival + 170)
        edited = chance.choice([edits.retract(state, [leg.id]), edits.replace_legs(state, [longer])])
        found = legal_locks(edited, state)
        assert found == legal_locks(edited)
        state = replace(edited, locked=found[0])
    assert 50 < len(state.locked) < 70


@pytest.mark.parametrize(
    ("word", "days"),
    [
        ("06jan..08jan", [6, 7, 8]),
        ("6..08jan", [6, 7, 8]),
        ("2026-01-17..", [17, 18]),
        ("..06jan", [5, 6]),
        ("28dec..05jan", [5]),
        ("sun..mon", [5, 11, 12, 18]),
        ("06feb..08feb", []),
    ],
)
def test_a_range_of_dates(word, days):
    is_within = day_range(word, Period.DATED)
    assert [day + 5 for day in range(14) if is_within(FIRST_DAY + day)] == days
