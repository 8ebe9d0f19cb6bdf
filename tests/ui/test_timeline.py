from crewtui.ui.draw import gantt
from crewtui.ui.draw.lines import plain
from crewtui.ui.draw.theme import TextStyles
from crewtui.ui.state.session import Point
from models.domain.plan import Segment
from models.domain.schedule import Clock, Leg


def test_legs_connections_rests_and_deadheads_differ_without_colour():
    out, back = Segment(Leg("12", "ATH", "HER", 50, 110)), Segment(Leg("13", "HER", "RHO", 180, 240), deadhead=True)
    home = Segment(Leg("14", "RHO", "ATH", 330, 370))
    track = gantt.Track(gantt.View(0, 10, 42, Clock()), TextStyles())
    track.duties([(out, back), (home,)], TextStyles().leg, home, rests_after=False)
    assert plain(track.line()) == " ATH ██12██──HER──░░13░░···RHO···▓14▓ ATH "


def test_the_cursor_is_linked_both_ways(week):
    timeline, flights = week.main_screen.timeline, week.main_screen.flights
    week.go_to_leg("C2")
    assert timeline.rows[timeline.cursor].place == week.session.lineup.operator["C2"]
    week.press("3", "h")
    assert flights.legs[flights.cursor].id == "C1"
    assert flights.legs[week.press("k").main_screen.flights.cursor].id == "B1"
    assert week.press("l", "x").state.retracted == {"B2"}
    assert week.plan.uncovered and "Uncovered" in week.screen and "×" in week.screen
    assert week.press("g").main_screen.pointer.leg_id == "B1"


def test_zoom_pan_fold_and_base_filter(week):
    timeline = week.press("3", "z").main_screen.timeline
    assert "1:00 a cell" in week.screen and "Mon 02 Mar" in week.screen and "09 Mar" not in week.screen
    assert "02 Mar" in week.press("0").screen and "09 Mar" in week.screen
    week.press(*"+" * 8)
    assert "101" in week.screen and "HER" in week.screen
    assert "101" not in week.press("]", "]", "]", "]").screen
    assert "101" in week.press("[", "[", "[", "[").screen
    assert week.click("102").main_screen.pointer.leg_id == "A2"
    assert week.press(*"-" * 9).main_screen.timeline.scale is None
    assert timeline.count == 5 and week.press("D").main_screen.timeline.count == 6 and "░" in week.screen
    assert week.press("/", "/").main_screen.timeline.count == 1 and "base SKG" in week.screen
    assert week.main_screen.pointer.leg_id == "B1"


def test_the_detail_gives_duties_cost_items_and_limits(week):
    lines = [" ".join(line.split()) for line in week.go_to_leg("C1").press("enter").screen.splitlines()]
    for text in (
        "rest 12:10 at LHR",
        "Per credit hour 8 × 60 480",
        "Per layover 1 × 60 60",
        "Total 540",
        "12:10 ≥ 10:00",
    ):
        assert any(text in line for line in lines), text
    assert len(week.press("L").state.locked) == 1


def test_the_summary_gives_the_figures_and_plots_a_solve(week):
    text = " ".join(week.press("4", "z").screen.split())
    for figure in ("Crew days 6", "Deadheads 1", "Layovers 1", "Gap optimal", "Credit/flying +60.0%", "83%", "17%"):
        assert figure in text, figure
    week.session.trace = [Point(0, 1200, None), Point(1, 1100, 900), Point(2, 1000, 950)]
    week.call(week.main_screen.redraw)
    assert "1,200┤⠉" in week.screen and "900┤" in week.screen
