"""Living with a plan in the app: names, the time now, new versions, notices and selections."""

from dataclasses import replace
from pathlib import Path
from threading import Event

import pytest

from crewtui.files.workspaces import read_workspace
from crewtui.ui.draw.lines import plain
from crewtui.ui.draw.theme import DARK, TEXT_STYLES
from crewtui.ui.panes import status
from crewtui.ui.state import session
from crewtui.worker import Proved
from tests.ui.conftest import NEXT_WEEK, WEEK
from tests.ui.test_entries import words
from tests.ui.test_flights import shown


def name_of(app, leg):
    return next(name for name, pairing in app.plan.crews if leg in pairing.operated)


def test_untouched_pairings_keep_their_names_and_no_name_comes_twice(week):
    first = dict(week.plan.crews)
    week.go_to_leg("A1").press("space", "j", "space", "x")
    assert dict(week.plan.crews) == {name: one for name, one in first.items() if name != "P1"}
    assert week.press("x").go_to_leg("A1").press("x").plan and name_of(week, "A1") == "P6"
    assert dict(week.press("u", "u", "u").plan.crews) == first
    week.go_to_leg("A1").press("f")
    assert week.plan.last_number >= 6 and "P6" not in week.plan.names


def test_the_plans_of_one_search_never_give_one_name_to_two_pairings(week):
    plan = week.plan
    run = session.SolveRun(0, "improve", "", week.session.lineup, None)

    def names_with(base, last_number):
        pairings = (plan.pairings[0]._replace(base=base), *plan.pairings[1:])
        return run.named(replace(plan, pairings=pairings, names=("P6", *plan.names[1:])), last_number).names

    assert [names_with("A", 5)[0], names_with("B", 6)[0], names_with("A", 7)] == ["P6", "P7", ("P6", *plan.names[1:])]
    assert run.named(plan, 7).names == plan.names and run.named(plan, 7).last_number == 7


def test_the_past_is_fixed_drawn_and_saved_and_a_stranded_crew_is_explained(week):
    crew = name_of(week, "C1")
    assert "1 crew on the way" in week.press("@").type("2026-03-06 06:00").screen
    assert week.press("enter").plan.freeze == week.state.now
    assert "│now" in week.screen and "now Fri 06 Mar 06:00" in week.screen
    assert "Change the past?" in week.go_to_leg("A2").press("x").screen
    assert not week.press("escape").state.retracted
    assert "cannot be forbidden: P1" in week.press("f").said and "record of what" in week.press("ctrl+k").said

    (stranded,) = week.go_to_leg("C2").press("x").plan.stranded
    assert (stranded.name, stranded.flown.operated) == (crew, ["C1"]) and "LHR" in stranded.reason
    assert f"{crew} is stranded: {stranded.reason}" in week.said and "1 crew stranded" in week.screen
    assert "Stranded: it is at LHR" in week.go_to_leg("C1").press("enter").screen
    assert "no pairing to lock" in week.press("escape", "L").said
    saved = read_workspace(week.press("w", "enter").session.workspace.path)
    assert (saved.now, saved.current_plan.crews) == (week.state.now, week.plan.crews)

    assert not week.go_to_leg("C2").press("x").plan.stranded
    before = week.plan.crews
    assert week.press("R").plan.crews[:3] == before[:3]
    assert week.press("@").enter("").plan.freeze is None


def test_a_new_version_is_listed_applied_and_undone_in_one_step(week):
    assert week.go_to_leg("D2").press("x").plan
    week.go_to_leg("B1").press("L")
    before, locked = week.state, name_of(week, "B1")
    text = WEEK.replace("A2,102,HER,ATH,2026-03-02 09:00", "A2,104,HER,ATH,2026-03-02 09:30")
    text = text.replace("D3,403,CFU,ATH,2026-03-09 09:00", "E3,405,CFU,ATH,2026-03-09 11:00")
    Path("v2.csv").write_text(text.replace("\nB", "\nNEW-B").replace("\nD2", "\nNEW-D2"))
    listed = words(week.press("V").enter("v2.csv"))
    assert "1 leg added, 1 dropped, 1 retimed, 3 with a new id" in listed and "P1 was 09:00-10:00" in listed
    assert week.press("escape").state.timetable is before.timetable
    week.press("V").enter("v2.csv").press("enter")
    assert not week.plan.uncovered and week.state.retracted == {"NEW-D2"}
    assert (name_of(week, "A2"), name_of(week, "NEW-B1"), len(week.state.locked)) == ("P1", locked, 1)

    changes = words(week.press("J"))
    assert "P1 is changed" in changes and "before P1" in changes and "after P1" in changes
    assert "403 CFU–ATH Mon 09 Mar 09:00–10:00 cancelled" in changes and locked not in changes.split("What changed")[1]
    week.press("w", "enter")
    notice = Path("week-changes.txt").read_text()
    assert "was 09:00-10:00" in notice and "2026-03-02 to 2026-03-09; profile standard with changes" in notice
    assert week.press("u").state == before


def test_the_next_month_starts_with_the_trips_under_way(week):
    crew = name_of(week, "C1")
    Path("next.csv").write_text(NEXT_WEEK)
    week.press(">").enter("next.csv")
    assert "Fri 06 Mar 00:00: 1 crew carried in" in week.screen
    week.press("enter")
    assert week.plan and week.session.workspace.name == "next" and not week.plan.uncovered
    name, trip = week.plan.crews[0]
    assert trip.operated == ["C1", "N1"] and name == crew and week.plan.names[1] == "P6"
    assert set(week.state.timetable.by_id) == {"C1", "N1", "N2", "N3"}


def test_a_range_of_dates_is_selected_and_its_pairings_locked_unlocked_and_forbidden(week):
    assert shown(week.press("/").enter("2..5 mar")) == ["A1", "A2", "B1", "B2", "C1"]
    three = week.plan.outlines[:3]
    assert week.press("*", "L").state.locked == three and "Locked 3 pairings" in week.screen
    assert week.press("*", "L").plan and not week.state.locked
    assert week.press("*", "f").state.forbidden == three and not set(three) & set(week.plan.outlines)


def test_a_bound_that_comes_later_brings_the_gap_back_and_says_what_improve_could_win(week):
    plan = week.plan
    week.session.workspace.accept(replace(plan.bounded_by(None), ending="repaired"))
    week.session.proving = 10**6

    def hear(ticket, event):
        week.call(lambda: week.app._hear(ticket, event))
        return week.screen

    assert "proving the gap" in hear(10**6 - 1, Proved(plan.cost - 1, True)) and week.plan.lower_bound is None
    assert "proving the gap" in hear(10**6, Proved(plan.cost - 300, False)) and week.plan.gap > 0
    screen = hear(10**6, Proved(plan.cost - 120, True))
    assert "Improve could win at most 120" in screen and "proving" not in screen
    week.session.proving = 10**6
    assert "× The solver proved a bound of" in hear(10**6, Proved(plan.cost + 1, False)) and week.plan.gap > 0


def test_a_slow_edit_is_checked_in_a_thread_and_later_commands_wait_for_it(week, monkeypatch):
    go_on, legal_locks = Event(), session.legal_locks
    week.go_to_leg("C1").press("L")
    monkeypatch.setattr(session, "MOST_LOCKS_AT_ONCE", 0)
    monkeypatch.setattr(session, "legal_locks", lambda *states: go_on.wait(60) and legal_locks(*states))
    monkeypatch.setattr(status, "A_MOMENT", 0)
    week.run(week.burst("x", "j"))
    week.run(week.wait(lambda: week.main_screen.pointer.leg_id == "C2"))
    (line,) = week.call(lambda: week.main_screen._status(TEXT_STYLES[DARK], 120))
    assert "Checking the edit: working" in plain(line) and not week.state.retracted
    week.run(week.burst("x"))
    go_on.set()
    assert week.until(lambda: len(week.state.retracted) == 2).plan and "Released the lock" in week.said


def test_the_solvers_advice_is_shown_once(start):
    Path("week.csv").write_text(WEEK)
    app = start("week.csv", settings=[("bases", "ATH")])
    (advice,) = app.plan.advice
    assert "SKG is no base" in advice and "SKG is no base" in app.screen
    assert app.press("R").plan.advice and app.said.count(advice) == 1


@pytest.mark.painted
def test_the_pilots_that_apply_are_listed(start):
    app = start("long-haul", profile="far117")
    app.call(app.session.stop)
    column = next(column for column in app.main_screen.flights._laid_out[0] if app.screen and column.title == "Pilots")
    assert "Pilots" in app.screen and {column.text(leg) for leg in app.state.timetable.legs} == {"2", "3", "4"}
