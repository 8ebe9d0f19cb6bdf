"""A plan through many edits: what is carried from one to the next must equal what is worked out anew."""

from base64 import b64decode, b64encode
from dataclasses import replace
from math import inf
from random import Random

import numpy as np
import pytest

import crewtui
from models.domain.edits import edit_between
from models.domain.schedule import DAY, Schedule
from models.evaluate.check import check, judge, side_rows
from models.evaluate.problem import Answer
from models.reach.timetable import Timetable
from models.repair import Memory
from models.search.colgen.prices import ENTRY
from models.search.parameters import Parameters
from models.solve import prove, solve
from tests.models.exhaustive import legal_pairings
from tests.models.month_of_edits import Watch, edited
from tests.models.paper import bundled, changed, dated, leg
from tests.models.random_freezes import solved_case

TURN = ("UP", ("HUB", "TOP"), 480), ("DOWN", ("TOP", "HUB"), 600)
AS_IF_LARGE = Parameters(rideable=0, relaxed_again=0)


@pytest.fixture(autouse=True)
def as_if_large(monkeypatch):
    monkeypatch.setattr("models.evaluate.ledger.WORTH_KEEPING", 0)
    monkeypatch.setattr("models.repair.FEW_LEGS", 0)


@pytest.fixture(scope="module")
def weeks():
    month, memory = crewtui.read_flights("month"), Memory()
    end = min(leg.departure for leg in month.legs) + 16 * DAY
    schedule = month.with_legs(leg for leg in month.legs if leg.departure < end)
    profile, plans = bundled("standard", "pairing.max_days=3", "plan.max_pairings=900"), []
    watching = {"progress": lambda news: plans.append(news.plan), "stop": lambda: any(p and p.gap for p in plans)}
    return (
        schedule,
        profile,
        solve(schedule, profile, memory=memory, workers=1, parameters=Parameters(large=100), **watching),
        memory,
    )


def bounds(plan, schedule, profile, memory, **options):
    found = []
    prove(plan, schedule, profile, found.append, memory=memory, workers=1, parameters=AS_IF_LARGE, **options)
    return found


def test_edits_after_a_freeze_keep_the_past_and_the_names_and_get_a_bound_back(weeks):
    (schedule, profile, first, memory), dice = weeks, Random(0)
    now, memory = first.pairings[len(first.pairings) // 2].departure + 1, replace(memory)
    plan = solve(schedule, profile, previous=first, freeze=now)
    assert (plan.pairings, plan.names) == (first.pairings, first.names)
    watch = Watch(schedule, plan)
    for number in range(9):
        schedule = edited(schedule, plan, dice, number)
        plan = solve(schedule, profile, previous=plan, freeze=now, memory=memory, parameters=AS_IF_LARGE)
        assert not watch.broken(schedule, plan)
        assert_checked_as_if_anew(plan, schedule, profile)
    assert set(plan.names) != set(first.names)
    (bound,) = bounds(plan, schedule, profile, memory)
    assert 0.8 * first.lower_bound < bound < plan.objective
    # A leg that many crews would like to ride makes work for the proof, and none is left outside its days.
    ride = next(s.leg for p in plan.pairings for s in p.segments if s.deadhead and s.departure > now + DAY)
    schedule = schedule.edited([ride._replace(id="quick", arrival=ride.departure + 1, ride_only=True)])
    (bound,) = bounds(plan := solve(schedule, profile, previous=plan, freeze=now), schedule, profile, memory)
    memory.certificate = replace(memory.certificate, in_doubt=np.ones_like(memory.certificate.in_doubt))
    assert bounds(plan, schedule, profile, memory) == [pytest.approx(bound, abs=0.1)]


def test_saved_prices_bring_a_bound_back_and_false_ones_do_no_harm(weeks, monkeypatch):
    schedule, profile, first, _ = weeks
    schedule = edited(schedule, first, Random(1), 2)
    plan = solve(schedule, profile, previous=first)
    monkeypatch.setattr("models.search.engine.Search.run", lambda *_, **__: Answer((), "search"))
    (bound,) = bounds(plan, schedule, profile, Memory())
    assert 0.95 * first.lower_bound < bound < plan.objective
    entries = np.frombuffer(b64decode(plan.prices), ENTRY).copy()
    entries["price"] *= 1.2
    too_high = replace(plan, prices=b64encode(entries.tobytes()).decode(), objective=inf)
    assert max(bounds(too_high, schedule, profile, Memory()), default=0) <= plan.objective
    for damaged in (plan.prices[:-3], plan.prices[32:], "é"):
        assert not bounds(replace(plan, prices=damaged), schedule, profile, Memory())
    assert not bounds(plan, schedule, changed(profile, "duty.max_legs=9"), Memory())


def assert_checked_as_if_anew(plan, schedule, profile):
    anew, rows = Schedule(schedule.legs, schedule.period, schedule.clocks), side_rows(schedule, profile)
    pairings = [pairing.outline(plan.period).resolve(anew) for pairing in plan.pairings]
    verdicts, operated = [judge(one, anew, profile) for one in pairings], [leg for p in pairings for leg in p.operated]
    assert pairings == list(plan.pairings) and len(operated) == len(set(operated))
    assert not any(verdict.faults for verdict in verdicts) and min(rows.room(v.footprint for v in verdicts)) >= 0
    assert plan.crew_days == sum(verdict.days for verdict in verdicts)
    coming = {leg.id for leg in anew.legs if leg.departure >= plan.freeze}
    assert {leg.id for leg in plan.uncovered} == coming.difference(operated)
    assert (list(schedule.by_id.items()), schedule.airports) == (list(anew.by_id.items()), anew.airports)
    departures = sorted((leg.departure, 0, leg) for leg in anew.legs)
    assert sorted(row for rows in Timetable(schedule, profile).departures.rows.values() for row in rows) == departures


def test_the_checker_sees_a_fault_in_a_plan_that_is_nearly_one_it_knows(weeks):
    schedule, profile, plan, _ = weeks
    assert check(plan, schedule, profile).legal
    first, last = plan.pairings[0], plan.pairings[-1].duties[0][0].leg
    for twin in (first, first._replace()):
        assert {fault.rule for fault in check([*plan.pairings, twin], schedule, profile).faults} == {"leg_twice"}
    assert check(plan.pairings[1:], schedule, profile).to_cover == len(schedule)
    assert set(first.operated) <= set(check(plan.pairings[1:], schedule, profile).uncovered)
    assert not check(plan, schedule.edited([last._replace(arrival=last.arrival + DAY)]), profile).legal
    assert check(plan, schedule, profile).legal


@pytest.mark.parametrize("seed", range(20))
def test_an_edit_leads_from_one_tuple_to_the_other(seed):
    dice = Random(seed)
    old = tuple(dice.choices(range(dice.choice([3, 500])), k=60))
    new = list(old)
    for _ in range(dice.randint(0, 6)):
        new[(at := dice.randint(0, len(new))) : at + dice.randint(0, 9)] = dice.choices(
            range(500), k=dice.randint(0, 4)
        )
    made = list(old)
    for place, gone, brought in reversed(edit_between(old, tuple(new))):
        made[place : place + len(gone)] = brought
    assert made == new


def assert_a_carried_bound_holds(seed):
    """The last proof was for other legs, and for another freeze or none."""
    ((schedule, profile, previous, freeze), least), dice, memory = solved_case(seed), Random(seed), Memory()
    shifts = (dice.choice([0, 0, 0, 0, 200, 4000]) for _ in schedule.legs)
    before = schedule.with_legs(
        leg._replace(departure=leg.departure + by, arrival=leg.arrival + by)
        for leg, by in zip(schedule.legs, shifts, strict=True)
    )
    then = dice.choice([None, freeze, freeze - 300])
    solve(before, profile, engine="search", previous=previous, freeze=then, restart=True, workers=1, memory=memory)
    plan = solve(schedule, profile, engine="search", previous=previous, freeze=freeze, workers=1)
    found = []
    if least < inf:
        # Pairings of the plan cap the duals, which would hide a faulty proof.
        begun = tuple(pairing for pairing in plan.pairings if pairing.departure < freeze)
        found = bounds(replace(plan, pairings=begun, objective=inf), schedule, profile, memory)
        assert all(bound <= least + 1e-4 for bound in found)
    if found:
        assert min(reduced_costs(memory.certificate), default=0) > -1e-3
    return found


def reduced_costs(certificate):
    problem = certificate.whole.problem
    for pairing in legal_pairings(problem.schedule, problem.profile):
        cost = problem.judge(pairing).pay.cost + sum(certificate.side[row] * use for row, use in problem.usage(pairing))
        for rows in certificate.whole.rows(pairing):
            yield cost - certificate.legs[rows].sum() - certificate.floor


def test_a_bound_that_is_carried_over_an_edit_is_never_above_the_optimum():
    assert sum(bool(assert_a_carried_bound_holds(seed)) for seed in range(6)) >= 4


def test_a_hopeless_leg_is_tried_again_when_a_flight_comes_to_its_airport():
    turns = [leg(f"{way}{n}", *ends, n * DAY + at, 60) for n in range(70) for way, ends, at in TURN]
    schedule, memory = dated(*turns, leg("OUT", "HUB", "FAR", "34:00", 60)), Memory()
    profile = bundled("standard", "bases=HUB")

    def repaired(schedule, previous, profile=profile):
        return solve(schedule, profile, engine="search", previous=previous, memory=memory, workers=1)

    plan = repaired(schedule, None)
    plan = repaired(schedule := schedule.without(["UP60", "DOWN60"]), plan)
    assert [leg.id for leg in plan.uncovered] == ["OUT"] and memory.given_up(memory.last[0]).legs == {"OUT"}
    schedule = schedule.edited([leg("RIDE", "FAR", "HUB", "37:00", 60, ride_only=True)])
    assert not repaired(schedule, plan).uncovered
    assert repaired(schedule, plan, changed(profile, "duty.max_deadheads=0")).uncovered
    assert not repaired(schedule, plan).uncovered


def test_many_loose_legs_are_repaired_but_many_new_ones_are_solved_in_full(monkeypatch):
    monkeypatch.setattr("models.repair.MOST_NEW_LEGS", 0)
    monkeypatch.setattr("models.solve.PROVABLE_LEGS", 0)
    schedule = dated(*(leg(f"{way}{n}", *ends, n * DAY + at, 60) for n in range(9) for way, ends, at in TURN))
    profile, options = bundled("standard", "bases=HUB"), {"engine": "search", "freeze": 500, "workers": 1}
    plan = solve(schedule, profile, engine="search", workers=1)
    assert solve(schedule, profile, previous=plan.pairings[:1], **options).status == "optimal"
    at_fault = [plan.pairings[0], *(pairing._replace(base="TOP") for pairing in plan.pairings[1:])]
    repaired = solve(schedule, profile, previous=at_fault, **options)
    assert (repaired.ending, repaired.uncovered) == ("repaired", ())
