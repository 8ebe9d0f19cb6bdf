"""What other programs depend on. A name may be added here, but not changed or taken away."""

import json
import re
from pathlib import Path

import crewtui
from crewtui.cli.arguments import COMMANDS, parser_for
from crewtui.files.flights import COLUMNS
from models.rules import settings
from tests import interface
from tests.files.showing import table_2

FIXTURES = Path(__file__).parent / "fixtures"
DOCS = Path(__file__).resolve().parents[1] / "docs"
NAMES = """Fault InputError InputWarning Leg Pairing Period Plan Profile Progress Report Schedule Segment
    check export load_profile plan_json read_flights solve"""
READING = "-h --help --rides --times --zone --column --date-order --duration-unit --dates --fleet --sheet --encoding"
READING += " --skip-bad-rows --as --layout --save-layout"
RULES = "--profile --set --base"
RESULTS = "--retract --json --output --quiet"
SOLVING = "--time-limit --engine --seed"
OPTIONS = {
    None: f"{READING} {RULES} --version",
    "solve": f"{READING} {RULES} {RESULTS} {SOLVING} --from --improve --workers --freeze --carry-in --notice",
    "check": f"{READING} {RULES} {RESULTS}",
    "report": f"{READING} {RULES} {RESULTS} --against",
    "legs": f"{READING} {RESULTS}",
    "changes": f"{READING} {RESULTS}",
    "explain": f"{READING} {RULES} {RESULTS} --plan --time-limit",
    "sweep": f"{READING} {RULES} {RESULTS} {SOLVING} --vary --jobs --cluster --fresh",
}
KEYS = {
    "": """bases crewed""",
    "duty": """briefing debriefing min_legs max_legs max_flying max_length min_connection max_connection
        min_connection_new_aircraft max_deadheads base_to_base latest_next_day_departure
        max_flight_duty max_flying_by_report split_duty pilots_by_block rest_class max_flight_duty_augmented
        max_flying_augmented max_legs_augmented long_leg_extension""",
    "pairing": """max_days max_away max_duties max_legs max_legs_in_days min_rest max_rest rest_as_long_as_duty
        rest_at_base fleet_groups min_rest_at_base rest_after_long_deadhead max_duty_in_week
        max_flight_duty_in_week weekly_rest max_between_weekly_rests max_night_duties acclimatisation
        min_rest_augmented min_rest_across_zones""",
    "plan": """max_pairings max_credit dates""",
    "cost": """per_credit_hour duty_rig trip_rig deadhead_credit min_duty_credit min_day_credit per_pairing per_deadhead
        per_layover per_aircraft_change per_away_hour per_connection_hour per_uncovered_leg""",
}


def test_the_public_names():
    assert crewtui.__all__ == NAMES.split()
    assert [getattr(crewtui, name).__name__ for name in crewtui.__all__] == crewtui.__all__


def test_every_released_function_argument_and_attribute_is_still_there():
    released = (FIXTURES / "interface.txt").read_text("utf-8").splitlines()
    assert sorted(set(released) - set(interface.lines())) == []


def test_the_commands_and_their_options():
    found = {command: set(parser_for(command).options()) for command in (None, *COMMANDS)}
    assert found == {command: set(options.split()) for command, options in OPTIONS.items()}


def test_the_profile_keys():
    pinned = {(section, name) for section, names in KEYS.items() for name in names.split()}
    assert {(entry.section, entry.name) for entry in settings()} == pinned


def undocumented(names, text):
    """The names that no piece of inline code in the text starts with."""
    prose = re.sub(r"(?s)```.*?```", "", text)
    starts = (re.match(r"(?:crewtui )?([\w.-]*)", code)[1] for code in re.findall(r"`([^`]+)`", prose))
    return sorted(set(names) - set(starts))


def first_cells(text):
    return "\n".join(re.findall(r"(?m)^\| (.*?) \|", text))


def manual(page, first_heading="# "):
    text = (DOCS / page).read_text("utf-8")
    return text[text.index(first_heading) :]


def test_the_manual_names_each_as_code_on_its_own_page():
    options = {option for text in OPTIONS.values() for option in text.split()}
    of_sweeps = set(OPTIONS["sweep"].split()) - set(OPTIONS["solve"].split())
    assert undocumented(NAMES.split(), manual("commands.md", "## Python")) == []
    assert undocumented(COMMANDS, first_cells(manual("commands.md"))) == []
    assert undocumented(options - of_sweeps, manual("commands.md") + manual("flights.md") + manual("report.md")) == []
    assert undocumented(of_sweeps, manual("sweeps.md")) == []
    assert undocumented(COLUMNS, first_cells(manual("flights.md").partition("## Values")[0])) == []


def test_a_name_that_the_manual_lacks_is_noticed():
    text = "from here to there, `--time-limit 5`, `to_zone`, `check(plan)`\n```\n`day`\n```"
    assert undocumented(["to", "--time", "--time-limit", "check", "day"], text) == ["--time", "day", "to"]
    assert undocumented(COLUMNS, first_cells(manual("flights.md").replace("`from`, `to` |", "`from` |"))) == ["to"]


def test_format_1_of_flights():
    schedule = crewtui.read_flights(FIXTURES / "flights-1.csv")
    out, back = schedule.legs
    assert (out.flight, out.duration, back.departure - out.arrival) == ("058", 240, 13 * 60)
    assert schedule.clock("ATH").local(back.arrival) % 1440 == 16 * 60 + 30


def test_format_1_of_profiles_and_plans():
    plan, schedule, profile = table_2()
    assert crewtui.load_profile(FIXTURES / "profile-1.toml") == profile
    for name in ("plan-1.json", "plan-1.csv"):
        report = crewtui.check(FIXTURES / name, schedule, profile)
        assert (report.legal, report.cost, report.pairings) == (True, 880, plan.pairings)
    assert (
        json.loads((FIXTURES / "plan-1.json").read_text()).keys() <= crewtui.plan_json(plan, schedule, profile).keys()
    )
