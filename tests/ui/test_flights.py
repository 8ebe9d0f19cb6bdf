import sys

import pytest

from models.domain.schedule import DAY, Leg, Period

ZONED = """id,from,to,departure,arrival
OUT,ATH,LHR,2026-03-02 08:00+02:00,2026-03-02 10:00+00:00
BACK,LHR,ATH,2026-03-02 11:00+00:00,2026-03-02 16:30+02:00
"""


def shown(app):
    return [leg.id for leg in app.main_screen.flights.legs]


def test_filtering_as_one_types(week):
    expected = {
        "lhr": "C1 C2",
        "from:cfu": "D3",
        "3 mar": "B1 B2",
        "2026-03-06": "C2",
        "sx-c": "D2",
        "ath 40": "D1 D2 D3",
    }
    for query, legs in (expected | {"p2": "B1 B2", "thu": "C1", "uncov": ""}).items():
        week.press("/").type(query)
        assert shown(week) == legs.split(), query
        week.press("escape")
    week.go_to_leg("C2").press("x")
    assert week.plan.uncovered
    week.press("/").enter("uncovered")
    assert shown(week) == ["C1"] and week.main_screen.pointer.leg_id == "C1" and "1 of 9 dated legs" in week.screen
    assert len(shown(week.press("escape"))) == 9


def test_sorting_by_key_and_by_mouse_keeps_the_cursor_on_its_leg(week):
    week.go_to_leg("B1").press(";")
    assert shown(week)[0] == "D3" and week.main_screen.pointer.leg_id == "B1"
    assert shown(week.press(","))[-3:] == ["D1", "D2", "D3"] and "Arr↑" in week.screen
    assert shown(week.click("Block"))[-2:] == ["C2", "C1"]
    assert week.click("RHO").main_screen.pointer.leg_id == "B1"
    assert "Pairing P3" in week.click("302", times=2).screen


def test_the_form_checks_each_field_and_completes_airports(week):
    week.press("a").type("501").press("tab").type("sk").press("tab").type("he").press("tab", "tab").type("25:00")
    assert "× a time of day" in week.screen
    week.press("enter")
    assert week.dialog and len(week.state.timetable) == 9
    week.press("shift+tab", "tab").enter("1200", "+1:10")
    leg = week.state.timetable.by_id["501"]
    assert (leg.origin, leg.destination, leg.departure % DAY, leg.duration) == ("SKG", "HER", 720, 70)
    week.press("r", "enter")
    back = week.state.timetable.by_id["502"]
    assert (back.origin, back.destination, back.departure, back.duration) == ("HER", "SKG", leg.arrival + 45, 70)
    assert ["501", "502"] in [pairing.operated for pairing in week.plan.pairings]


def test_editing_duplicating_and_shifting(week):
    before = week.state.timetable.by_id
    week.go_to_leg("A2").press("e").enter(None, None, None, None, "23:30", "00:40")
    assert week.state.timetable.by_id["A2"].duration == 70 and "00:40+1" in week.screen
    week.press("u").go_to_leg("A1").press("d", "enter")
    assert week.state.timetable.by_id["101"].departure == before["A1"].departure + DAY
    week.press("u").go_to_leg("B1").press("shift+down", "m").enter("-1:30")
    assert [week.state.timetable.by_id[leg].departure - before[leg].departure for leg in ("A2", "B1", "B2")] == [
        0,
        -90,
        -90,
    ]
    assert not week.plan.uncovered


def test_retracted_legs_stay_in_the_list_struck_through(week):
    week.press("/").enter("rho").press("*", "escape")
    assert not week.main_screen.pointer.selection
    week.press("*", "x", "escape")
    assert week.state.retracted == {"B1", "B2"} and len(shown(week)) == 9 and week.screen.count("retracted") >= 3
    row = week.call(lambda: week.main_screen.flights.render_line(1 + shown(week).index("B1")))
    assert any(segment.style.strike and "SKG" in segment.text for segment in row)
    assert week.go_to_leg("B1").press("x").state.retracted == {"B2"}


def test_a_schedule_is_made_from_nothing_and_saved(week, tmp_path):
    week.press("ctrl+n").enter("weekly")
    assert "No flights yet." in week.screen and "add a leg" in week.screen
    week.press("x", "e", "m", "enter", "s", "y", "3", "l", "+", "1")
    week.press("a").enter("7", "ath", "skg", "13", "8:00", "9:00")
    assert week.state.timetable.period is Period.WEEKLY
    assert week.state.timetable.by_id["7@3"] == Leg("7@3", "ATH", "SKG", 2 * DAY + 480, 2 * DAY + 540, "7")
    week.press("F").enter("mine")
    assert (tmp_path / "mine.csv").read_text().splitlines()[1] == "7,7,ATH,SKG,13,08:00,60"
    assert not week.session.workspace.unsaved


def test_times_are_shown_and_typed_on_the_chosen_clock(start, tmp_path):
    (tmp_path / "zoned.csv").write_text(ZONED)
    app = start("zoned.csv", settings=[("bases", "ATH")])
    assert "ATH time" in app.screen and "13:00" in app.screen
    assert "local times" in app.press("t").screen and "11:00" in app.screen
    before = app.state.timetable.by_id["BACK"]
    app.go_to_leg("BACK").press("e").enter(None, None, None, None, "11:30", "17:00")
    assert app.state.timetable.by_id["BACK"] == before._replace(
        departure=before.departure + 30, arrival=before.arrival + 30
    )
    assert "UTC" in app.press("t").screen and "06:00" in app.screen


def test_the_flights_go_through_the_users_editor(week, tmp_path, monkeypatch):
    def editor(old, new):
        script = tmp_path / "editor.py"
        script.write_text(
            f"import sys, pathlib; f = pathlib.Path(sys.argv[1]); f.write_text(f.read_text().replace({old!r}, {new!r}))"
        )
        monkeypatch.delenv("VISUAL", raising=False)
        monkeypatch.setenv("EDITOR", f"'{sys.executable}' '{script}'")

    editor("18:00", "18:99")
    week.press("E")
    assert "line 6" in week.screen
    editor("18:99", "17:00")
    week.press("enter")
    assert week.state.timetable.by_id["C1"].departure % DAY == 17 * 60 and not week.plan.uncovered
    monkeypatch.setenv("EDITOR", str(tmp_path / "missing"))
    assert "cannot be run" in week.press("E").said


@pytest.mark.painted
def test_markup_and_control_characters_stay_text(start, tmp_path):
    name = "[red]x\x1b[2J"
    (tmp_path / "[b].csv").write_text(
        f"id,from,to,departure,duration\n{name},ATH,HER,08:00,60\n[/b],HER,ATH,10:00,60\n"
    )
    app = start("[b].csv", settings=[("bases", "ATH")])
    assert app.plan.pairings
    for keys in ([], ["enter"], ["escape", "e"], ["escape", "m"], ["escape", "I"], ["escape", "x"], ["y"]):
        screen = app.press(*keys).screen
        assert "[red]x␛[2J" in screen and "\x1b" not in screen and "[b]" in screen
