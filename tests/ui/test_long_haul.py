from pathlib import Path

OVER_THE_OCEAN = """id,from,to,departure,duration,from_zone,to_zone
OUT,JFK,LHR,2026-03-02 19:00,420,America/New_York,Europe/London
BACK,LHR,JFK,2026-03-04 08:00,510,Europe/London,America/New_York
"""


def test_the_detail_gives_each_dutys_state_clock_and_limit(start):
    Path("ocean.csv").write_text(OVER_THE_OCEAN)
    app = start("ocean.csv", profile="far117", settings=[("bases", "JFK")], size=(160, 45))
    assert not app.plan.uncovered
    detail = app.go_to_leg("OUT").press("enter").screen
    for line in (
        "  acclimatised, reports at 18:15 on JFK's clock",
        "  flight duty 7:45 of at most 12:00",
        "not acclimatised, reports at 02:15 on JFK's clock",
        "3 pilots, rest class 1, flight duty 9:15 of at most 14:30",
        "LHR lies at 0.5° W, from the table of airports",
    ):
        assert line in detail
