"""The rule editor on rules, penalties, quotas, definitions, airports and `crewed`, by keys alone."""

import threading
import tomllib
from pathlib import Path

import pytest

from crewtui.files.profiles import load_profile, own_profile_path
from crewtui.ui.state import background
from crewtui.workspace.trial import Trial
from tests.contract import SIT, write_contract


def words(app):
    return " ".join(app.screen.replace("│", " ").split())


def add(app, kind):
    return app.press("2", "a").enter(kind)


def fill(app, *texts):
    """As `enter`, but it leaves the form open."""
    for place, text in enumerate(texts):
        app.press(*["tab"] * bool(place)).type(text)
    return app


@pytest.fixture
def airline(start, tmp_path):
    write_contract(tmp_path)
    app = start("flights.csv", rides=["bus.csv"], profile="airline.toml")
    assert not app.plan.uncovered
    return app


def test_a_rule_is_written_counted_applied_saved_and_reopened(week, start):
    before = week.plan
    fill(add(week, "rule"), "Short hops", "l", "", "bl")
    assert "from departure to arrival" in week.screen and "×" not in week.screen
    week.press("tab").type(" <= 1:00")
    assert "2 of 5 pairings break it: P2, P3." in week.screen and week.state.plan is before
    week.press("enter")
    assert [leg.id for leg in week.plan.uncovered] == ["B1", "B2", "C1", "C2"]
    assert "● Short hops leg: block <= 1:00" in words(week) and week.main_screen.rules.key == "rule.Short hops"
    assert week.press("u").plan is before and "Short hops leg" not in words(week)
    week.press("U", "P", "enter")
    saved = tomllib.loads(own_profile_path("my-standard").read_text())
    assert saved["rule"] == [{"name": "Short hops", "on": "leg", "require": "block <= 1:00"}]
    again = start("week.csv", profile="my-standard")
    assert len(again.plan.uncovered) == 4
    assert "Require block <= 1:00" in words(again.go_to_rule("rule.Short hops").press("enter"))


def test_a_mistake_is_marked_in_its_place_and_cannot_be_applied(week):
    before = week.state
    fill(add(week, "rule"), "", "duty", "reports < 6:00 and flyng > 1")
    lines = week.screen.splitlines()
    row = next(number for number, line in enumerate(lines) if "and flyng" in line)
    assert lines[row + 1].index("^^^^^ ") == lines[row].index("flyng") and "did you mean flying?" in week.screen
    assert week.press("enter").dialog and week.state is before
    week.press("escape")
    fill(add(week, "rule"), "", "duty", "", "origin > 3 ")
    assert "× Require:" in week.screen
    week.press(*["backspace"] * 4).type("== 'ATH'")
    assert "2 of 5 pairings break it" in week.screen  # it is tried before it has a name
    assert "Name: 1 to 80 letters" in week.press("enter").screen and week.state is before
    assert week.enter("From Athens").state.profile["rule.From Athens.require"] == "origin == 'ATH'"
    assert "another rule has this name" in add(week, "rule").type("From Athens").screen


def test_completion_follows_dots_and_offers_definitions_and_columns(airline):
    fill(add(airline, "penalty"), "P", "conn", "after.")
    airline.type("bi").press("tab").type(" and before.sea").press("tab").type(" > 1 and before.de")
    airline.press("down", "tab")
    assert airline.dialog.inputs[2].value == "after.big and before.seats > 1 and before.deadhead"


def test_a_penalty_says_what_the_plan_would_pay_and_then_pays_it(week):
    cost = week.plan.cost
    fill(add(week, "penalty"), "[b]Hotel", "rest", "", "100 + 25")
    assert "1 of 5 pairings would pay 125 in all: P3." in week.screen
    assert week.press("enter").plan.cost == cost + 125 and "[b]Hotel pays 125" in words(week)
    assert "[b]Hotel once 125" in words(week.go_to_leg("C1").press("enter"))
    week.press("escape").go_to_rule("penalty.[b]Hotel")
    assert week.press("space").plan.cost == cost and "[b]Hotel off" in words(week)
    assert week.press("space", "d", "enter").plan.cost == cost + 250
    assert week.press("x").plan.cost == cost + 125 and len(week.state.profile.entries()) == 1
    week.go_to_rule("penalty.[b]Hotel").press("enter").type(" + 5").press("tab").enter("Inn")
    assert week.plan.cost == cost + 130 and week.state.profile.keys("penalty") == ["penalty.Inn"]


def test_a_quota_shows_its_use_against_its_limit(week):
    fill(add(week, "quota"), "Athens", "crews", "at", "", "1")
    assert "The plan breaks it, with 2 of 1 on 2026-03-09" in words(week)
    fill(week, "", "1")
    assert "at_least needs a cost" in week.press("enter").screen
    week.press("shift+tab", "shift+tab", "backspace", "tab", "tab").type("500")
    assert "The plan would pay 500" in words(week)
    plan = week.press("enter").plan
    assert plan.objective == plan.cost + 500
    assert "2 of 1 on 2026-03-09, pays 500" in week.press("z").screen
    assert "Athens, beyond its limit 500" in words(week.press("$"))
    assert "ATX is in no leg" in fill(add(week.press("escape"), "quota"), "Q", "", "atx").screen


def test_definitions_and_airports(week):
    fill(add(week, "defin"), "early", "", "departs < 7:30")
    assert "It is true of 3 legs, in 3 of 5 pairings." in words(week)
    fill(add(week.press("enter"), "rule"), "Late", "leg", "", "not early").press("enter")
    assert "A1" in dict(week.plan.uncovered)
    before = week.state
    assert week.go_to_rule("define.leg.early").press("x").state is before and "no fact early" in week.said
    week.press("enter").type(" and false").press("enter")
    assert not week.plan.uncovered
    fill(add(week, "airport"), "he", "", "", "1:30")
    assert f"1 of 5 pairings would become illegal: {week.plan.names[0]}." in week.screen
    assert week.press("enter").state.profile["airports.HER.min_connection"] == 90
    week.press("enter").enter("")
    assert week.state.profile.keys("airports") == []


def test_values_from_the_profile_beneath_are_marked_overridden_and_taken_back(airline):
    airline.go_to_rule("duty.max_legs").press("z")
    assert "Legs, at most ↓ 6" in words(airline) and "↓ from standard" in airline.screen
    assert "airline on union" in airline.press("g").screen
    assert "Short hops ↓ leg" in words(airline) and "Never to London duty" in words(airline)
    airline.go_to_rule("duty.max_legs").press("enter").enter("3").go_to_rule("rule.Short hops").press("x", "P")
    assert "Short hops off" in words(airline) and "in union: leg: block <= 4:00" in airline.screen
    saved = tomllib.loads(Path("airline.toml").read_text())
    assert (saved["based_on"], saved["duty"]) == ("union.toml", {"max_legs": 3})
    assert {"name": "Short hops", "enabled": False} in saved["rule"]
    assert airline.press("b").state.profile["rule.Short hops"].enabled
    assert airline.go_to_rule("quota.Trips").press("x").plan.objective == airline.plan.cost
    assert "Trips removed" in words(airline) and airline.press("r").state.profile["quota.Trips.cost"] == 70
    assert airline.press("g", "]", "]").main_screen.rules.key == f"penalty.{SIT}"


@pytest.mark.parametrize("spoil", [Path.unlink, lambda file: file.write_text("[duty]\nmax_legs = 1\n")])
def test_work_outlives_the_profile_beneath(airline, start, spoil):
    profile, objective = airline.state.profile, airline.plan.objective
    airline.press("w", "enter")
    spoil(Path("union.toml"))
    again = start("flights.crew")
    assert again.state.profile == profile and again.press("R").plan.objective == objective
    again.press("O").enter("copy.toml")
    assert dict(load_profile("copy.toml").values) == dict(profile.values) and "gone or has changed" in again.said


def test_rules_that_do_not_fit_the_flights_never_reach_the_screen(airline, start):
    Path("plain.csv").write_text("id,from,to,departure,duration\n1,ATH,HER,07:00,60\n2,HER,ATH,09:00,60\n")
    airline.press("o").enter("plain.csv")
    assert f'Switched off the penalty "{SIT}"' in airline.said and airline.state.profile["rule.Short hops"].enabled
    before = airline.go_to_rule(f"penalty.{SIT}").state.profile
    assert airline.press("space").state.profile is before and airline.said.count("no fact seats") == 2
    with pytest.raises(ValueError, match=r"union\.toml: .*no fact seats"):
        start("plain.csv", profile="airline.toml")


def test_a_large_plan_is_tried_while_the_keys_still_work(week, monkeypatch):
    monkeypatch.setattr(background, "MOST_PAIRINGS_AT_ONCE", 0)
    may_end, of_entry = threading.Event(), Trial.of_entry
    monkeypatch.setattr(Trial, "of_entry", lambda *given: may_end.wait(60) and of_entry(*given))
    fill(add(week, "rule"), "R", "leg", "", "block <= 1:00")
    assert "Trying it on the plan" in week.screen
    assert "block <= 1:00 + 15" in week.type(" + 15").screen
    may_end.set()
    week.until(lambda: not week.dialog.trying.busy)
    assert "1 of 5 pairings breaks it: P3." in week.screen
    assert week.press("enter").plan
    week.until(lambda: not week.session.adding_up.busy)
    assert "Layovers 0" in words(week)


def test_an_entry_is_swept_from_its_row_and_a_scenario_adopted(airline):
    airline.go_to_rule("quota.Trips").press("v").type("2").press("enter")
    airline.until(lambda: all(result.plan for result in airline.dialog.table.results))
    assert "present rules 45 30 70 Trips.at_most=2 45 30 0" in words(airline)
    assert airline.press("j", "enter").state.profile["quota.Trips.at_most"] == 2


def test_the_detail_the_summary_and_a_comparison_name_the_contract(airline):
    assert f"Fares 45 {SIT} 30" in words(airline.press("4", "z"))
    detail = words(airline.go_to_leg("B1").press("enter"))
    assert "Fares once 45" in detail and "Short hops 3:20 ≤ 4:00" in detail and "Never to London kept" in detail
    Path("theirs.json").write_text('{"pairings": []}')
    compared = words(airline.press("escape", "c").enter("theirs.json").press("C"))
    assert "of it: Fares 0 45" in compared and "Quota: Trips 0 of 1 2 of 1" in compared
    assert "Uncovered legs 3 0" in compared
