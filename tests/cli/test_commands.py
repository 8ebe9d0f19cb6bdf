import json
import subprocess
import sys
from pathlib import Path

import pytest

from crewtui.files.exports import export
from crewtui.files.flights import read, source_path
from crewtui.files.profiles import profile_path
from tests.files.showing import table_2

PAPER = "paper --profile paper"


def test_solve_prints_json_alone_and_writes_each_output(crewtui):
    status, out, err = crewtui(f"solve {PAPER} --json --output plan.json --output plan.CSV --output plan.html")
    plan = json.loads(out)
    assert (status, plan["status"], plan["objective"], plan["lower_bound"], plan["crew_days"]) == (
        0,
        "optimal",
        880,
        880,
        5,
    )
    assert (plan["format"], plan["period"], plan["engine"], plan["duty_count"], plan["uncovered"]) == (
        1,
        "daily",
        "cp",
        13,
        [],
    )
    assert json.loads(Path("plan.json").read_text()) == plan
    assert "Read 10 legs" in err
    for name in ("plan.json", "plan.CSV"):
        assert crewtui(f"check {name} {PAPER}")[:2] == (
            0,
            "Legal. Cost 880: 2 pairings, 5 crew days, 10 of 10 legs covered\n",
        )


def test_the_audit_accepts_the_plan(crewtui, shared):
    assert crewtui(f"solve {PAPER} --set duty.max_flying=170 --output plan.json").status == 3
    files = ["plan.json", source_path("paper"), profile_path("paper")]
    audit = subprocess.run([sys.executable, shared / "tools" / "audit.py", *files], capture_output=True, text=True)
    assert audit.stdout == "0 faults, cost 655.00, 2 legs uncovered\n"


def test_a_repair_says_what_changed(crewtui):
    export(*table_2(), "old.json")
    status, out, _ = crewtui(f"solve {PAPER} --from old.json --retract 058 --retract 066 --json")
    change = json.loads(out)["changes"]
    assert (status, change["cost"], change["newly_uncovered"], 1 in change["removed"]) == (0, -200, [], True)
    status, out, _ = crewtui(f"solve {PAPER} --from old.json --retract 169")
    assert status == 3
    assert "objective 12,655" in out
    assert out.endswith("cost −225; newly uncovered: 160\n")


def test_check_lists_faults_and_then_the_price(crewtui):
    export(*table_2(), "plan.json")
    status, out, _ = crewtui(f"check plan.json {PAPER} --set duty.max_flying=170")
    assert (status, out.splitlines()[0]) == (
        3,
        "pairing 2, duty 1: duty.max_flying: flying 2:55, but at most 2:50 allowed",
    )
    assert out.splitlines()[1].startswith("1 fault. Cost 880")
    status, out, _ = crewtui(f"check plan.json {PAPER} --retract 058 --json")
    report = json.loads(out)
    assert (status, report["cost"], report["uncovered"]) == (3, 680, ["066"])
    assert [(fault["pairing"], fault["rule"]) for fault in report["faults"]] == [(1, "unknown_leg")]


@pytest.mark.parametrize(
    ("name", "cost", "faults"),
    [
        ("gerad-1", 125_030, set()),
        ("gerad-3", 194_134.5, {(134, "unknown_leg")}),
        ("gerad-7", None, {(number, "duty.min_connection") for number in (592, 839, 1259)}),
    ],
)
def test_the_published_plans(crewtui, shared, name, cost, faults):
    stem, rules = shared / "schedules" / name, shared / "profiles" / "gerad.toml"
    status, out, _ = crewtui(f"check '{stem}.published.json' '{stem}.csv' --profile '{rules}' --json")
    report = json.loads(out)
    assert {(fault["pairing"], fault["rule"]) for fault in report["faults"]} == faults
    assert status == (3 if faults else 0)
    assert report["cost"] == cost if cost else report["objective"] == 1_347_957.5


def test_legs_prints_and_writes_what_reads_back(crewtui):
    assert crewtui("legs paper --quiet") == (0, source_path("paper").read_text(), "")
    assert crewtui("legs paper --output a.csv --output a.xlsx --output a.json")[:2] == (0, "")
    assert [read(f"a.{ending}").schedule for ending in ("csv", "xlsx", "json")] == [read("paper").schedule] * 3


def test_explain_names_the_rule_and_the_value(crewtui):
    status, out, _ = crewtui(f"explain 160 {PAPER} --set duty.max_flying=170 --time-limit 90")
    assert (status, "duty.max_flying = 2:55" in out) == (0, True)
    answer = json.loads(crewtui(f"explain 214 {PAPER} --set duty.min_connection=50 --json --time-limit 90").out)
    assert (answer["changes"][0]["key"], answer["changes"][0]["value"]) == ("duty.min_connection", "0:45")
    assert "plan.max_pairings" in crewtui(f"explain 214 {PAPER} --set plan.max_pairings=0 --time-limit 90").out


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("solve nothing.csv", "nothing.csv: no such file"),
        ("solve papr", "did you mean the sample paper"),
        ("solve bad.csv", "bad.csv, line 2: departure '7:65'"),
        ("solve paper --set duty.max_leg=4", "did you mean duty.max_legs"),
        ("solve paper --set duty.max_legs=many", "duty.max_legs: 'many'"),
        ("solve paper --set duty.max_legs", "NAME=VALUE"),
        ("solve paper --base ATJ", "the base ATJ is in no leg"),
        ("solve paper --profile standart", "did you mean standard"),
        ("solve paper --retract 58", "did you mean 058"),
        ("solve paper --time-limit nan", "seconds above 0"),
        ("solve paper --seed -1", "--seed"),
        ("solve paper --engine fast", "--engine"),
        ("solve paper --output plan.pdf", "must be one of .json"),
        ("solve paper --output nowhere/plan.json", "there is no folder nowhere"),
        ("solve bad.csv --output ./bad.csv", "would be lost"),
        ("solve paper --from bad.csv", "bad.csv: this is no plan"),
        ("solve paper --improve", "--from"),
        ("solve paper --timelimit 3", "did you mean --time-limit"),
        ("solve", "FILE"),
        ("explain 999 paper --quiet", "no leg has the id 999"),
        ("slove paper", "did you mean crewtui solve"),
        ("paper --json", "it belongs to crewtui solve"),
        ("paper", "needs a terminal"),
        ("nothing.csv", "no such file"),
    ],
)
def test_bad_input_gets_one_message(crewtui, line, cause):
    Path("bad.csv").write_text("from,to,departure,duration\nA,B,7:65,60\n")
    status, out, err = crewtui(line)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert cause in err


def test_an_imported_file_is_not_replaced_by_a_poorer_form(crewtui):
    Path("theirs.csv").write_text(text := "from,to,departure,duration,seats sold\nA,B,7:00,60,180\n")
    assert crewtui("legs theirs.csv --output theirs.csv").status == 2
    assert Path("theirs.csv").read_text() == text


def test_a_flights_file_that_is_written_over_keeps_a_backup(crewtui):
    Path("mine.csv").write_text(text := source_path("paper").read_text())
    assert crewtui("legs mine.csv --retract 058 --output mine.csv").status == 0
    assert (len(read("mine.csv").schedule), Path("mine.csv.bak").read_text()) == (9, text)


def test_control_characters_never_reach_the_terminal(crewtui):
    Path("odd.csv").write_text("id,from,to,departure,duration,\x1b[1m\n\x1b[2J[red],A,B,7:00,60,x\n")
    for line in ("legs odd.csv", "solve odd.csv", "solve odd.csv --retract \x1b[2J", "legs odd.csv odd.csv"):
        _, out, err = crewtui(line)
        assert "\x1b" not in out + err
        assert "␛[2J" in out + err


def test_a_workspace_serves_as_flights_with_its_rules_and_as_a_plan(crewtui):
    workspace = f"'{Path(__file__).parents[1] / 'fixtures' / 'workspace-1.crew'}'"
    assert "Legal. Cost 655, objective 12,655" in crewtui(f"check {workspace} {workspace}").out
    assert "duty.max_legs" in crewtui(f"check {workspace} {workspace} --set duty.max_legs=1").out
    assert crewtui(f"legs {workspace} four-legs").out.count("\n") == 1 + 9 + 4


def test_the_app_gets_the_files_and_the_options(crewtui, monkeypatch):
    calls = []
    monkeypatch.setattr("crewtui.cli.console.is_terminal", lambda stream: True)
    monkeypatch.setattr("crewtui.ui.launch.run_app", lambda files, **rest: calls.append((files, rest)) or 0)
    assert crewtui("day --base ath --set duty.max_legs=3 month --base SKG --times local").status == 0
    ((files, rest),) = calls
    assert (files, rest["profile"], rest["options"].times) == (["day", "month"], None, "local")
    assert rest["settings"] == [("duty.max_legs", "3"), ("bases", "ath,SKG")]


def test_options_may_come_before_the_command(crewtui):
    assert crewtui("--quiet legs four-legs").out.count("\n") == 5


def test_workers_reach_the_search(crewtui, monkeypatch):
    from models.search.engine import Search

    seen, start = [], Search.__init__

    def noting(self, incumbent, run, *others, **options):
        seen.append(run.workers)
        start(self, incumbent, run, *others, **options)

    monkeypatch.setattr(Search, "__init__", noting)
    assert crewtui(f"solve {PAPER} --engine search --workers 3")[0] == 0
    assert seen == [3]
    assert crewtui(f"solve {PAPER} --workers 0")[0] == 2
