"""Legs that need no crew, and the further columns of a leg."""

from pathlib import Path

from crewtui.ui.panes import flight_list
from tests.contract import write_contract
from tests.ui.test_entries import airline, words  # noqa: F401
from tests.ui.test_flights import shown


def row_of(app, leg):
    return next(line for line in app.screen.splitlines() if line.startswith(f"│  {leg} "))


def test_they_are_marked_and_never_uncovered(airline):  # noqa: F811
    assert "3/3 legs" in airline.screen and "2 ride-only" in airline.screen
    assert ["ride-only" in row_of(airline, leg) for leg in ("A1", "X1", "BUS")] == [False, True, True]
    assert "optional" in row_of(airline, "Z1") and "uncovered" not in airline.screen
    assert "X1 is ride-only" in airline.go_to_leg("X1").press("y").said
    assert airline.press("x").plan and "3/3 legs" in airline.screen
    assert shown(airline.press("/").enter("option")) == ["Z1"]


def test_many_are_hidden_until_they_are_asked_for(start, tmp_path, monkeypatch):
    monkeypatch.setattr(flight_list, "MANY_RIDES", 1)
    write_contract(tmp_path)
    app = start("flights.csv", rides=["bus.csv"], profile="airline.toml")
    assert shown(app) == ["A1", "A2", "B1", "Z1"] and "2 ride-only hidden" in app.screen
    assert "Hidden: 2 ride-only legs" in app.press("/").type("lhr").screen
    assert shown(app.press("escape", "/").type("ride")) == ["X1", "BUS"]
    assert len(shown(app.press("escape", "h"))) == 6 and len(shown(app.press("h"))) == 4


def test_crewed_is_edited_with_a_count_of_the_legs(week):
    week.go_to_rule("crewed").press("enter").type("aircraft == 'SX-A'")
    assert "6 legs to cover, 3 ride-only. 2 of 5 pairings would become illegal" in words(week)
    assert not week.press("enter").plan.uncovered and "6/6 legs" in week.screen
    assert week.press("x").plan and "9/9 legs" in week.screen


def test_a_file_of_rides_is_appended_and_ridden(week):
    assert week.go_to_leg("D3").press("x").plan.uncovered
    Path("bus.csv").write_text("id,from,to,departure,duration,fare\nBUS,CFU,ATH,2026-03-09 09:00,200,45\n")
    week.press("H").enter("bus.csv").press("enter")
    assert not week.plan.uncovered and "Appended 1 ride-only leg" in week.said
    week.go_to_leg("D1").press("space").go_to_leg("BUS").press("space")
    assert "as one pairing: legal" in week.screen


def test_editing_a_leg_keeps_and_changes_its_further_values(airline):  # noqa: F811
    bus, flight = (airline.state.timetable.by_id[name] for name in ("BUS", "A1"))
    airline.go_to_leg("BUS").press("e").enter("9")
    assert airline.state.timetable.by_id["BUS"] == bus._replace(flight="9")
    airline.go_to_leg("A1").press("e", "shift+tab").enter("many")
    assert "× a number" in airline.screen
    airline.press("shift+tab", "shift+tab").enter("3", "2", "99")
    assert airline.state.timetable.by_id["A1"] == flight._replace(pilots=3, rest_class=2, columns=(("seats", 99),))
    airline.press("F").enter("saved.csv")
    assert "A1,,ATH,HER,2026-03-02 07:00,60,320,,,3,2,99" in Path("saved.csv").read_text()
