import errno
import json
import os
from threading import Event

import pytest

from crewtui.files import size_limits
from crewtui.files.plans import read_plan
from crewtui.files.workspaces import read_workspace
from crewtui.ui.commands import reporting, reviewing
from models.domain.errors import InputError
from tests.ui.driver import PATIENCE, driving

HEADER = "id,from,to,departure,duration\n"
THEIRS = "Flug;Von;Nach;Abflug;Ankunft;Bemerkung\nX1;ATH;HER;07:00;08:00;neu\nX2;HER;ATH;09:00;10:00;\n"


def test_opening_appending_and_recent_files(paper, tmp_path):
    (tmp_path / "one.csv").write_text(HEADER + "A,LHR,CDG,08:00,60\nB,CDG,LHR,10:00,60\n")
    (tmp_path / "more").mkdir()
    (tmp_path / "more/two.csv").write_text(HEADER + "B,CDG,LHR,10:00,60\nC,LHR,CDG,12:00,60\nD,CDG,LHR,14:00,60\n")
    paper.press("o").enter("one")
    assert len(paper.plan.pairings) == 1 and paper.state.saved_rules.name == "standard"
    paper.press("A").enter("mor").press("enter")
    assert len(paper.state.timetable) == 4 and not paper.plan.uncovered and "Merged 1 identical leg" in paper.said
    assert "Recent" in paper.press("o").screen and "two.csv" in paper.screen
    assert "Not saved in one: flights" in paper.enter("four-legs").screen
    assert paper.press("d").session.workspace.name == "four-legs"


def test_bad_files_are_notices_and_the_work_is_kept(week, tmp_path):
    before = week.state
    (tmp_path / "bad.csv").write_text(HEADER + "A,ATH,HER,25:61,60\n")
    (tmp_path / "daily.csv").write_text(HEADER + "A,ATH,HER,08:00,60\n")
    (tmp_path / "cut.crew").write_text('{"kind": "crewtui workspace", ')
    assert "nowhere.csv: no such file" in week.press("o").enter("nowhere.csv").screen
    assert "line 2" in week.press("o").enter("bad.csv").screen
    assert "cannot be appended" in week.press("escape", "A").enter("daily.csv").said
    assert "cut.crew, line 1" in week.press("o").enter("cut.crew").said
    assert "this is no plan" in week.press("c").enter("daily.csv").said
    assert week.state is before and week.dialog is None


def test_an_import_is_previewed_corrected_and_never_overwritten(week, tmp_path):
    (tmp_path / "theirs.csv").write_text(THEIRS)
    week.press("o").enter("theirs.csv")
    assert "Abflug" in week.screen and "Read 2 legs" in week.screen and "X1  ATH–HER 07:00–08:00" in week.screen
    week.press("c").enter("aircraft").enter("Bemerkung").press("o").enter("loc")
    assert "× local or utc" in week.screen
    week.type("al").press("enter", "enter")
    assert week.state.timetable.by_id["X1"].aircraft == "neu" and week.state.timetable.clocks
    assert "Bemerkung" in week.press("I").screen
    for key in "FW":
        week.press("escape", "ctrl+l", key).enter("theirs.csv")
        assert "this file was imported" in week.said
    assert (tmp_path / "theirs.csv").read_text() == THEIRS


def test_a_workspace_is_saved_and_opens_as_it_was(week, worker, tmp_path):
    week.go_to_leg("C1").press("L").go_to_leg("A2").press("x")
    plan = week.plan
    week.press("w", "enter")
    assert not week.session.workspace.unsaved
    with driving(worker, "week.crew") as again:
        assert again.session.run is None and again.state.retracted == {"A2"} and again.state.locked == week.state.locked
        assert (again.plan.pairings, again.plan.status) == (plan.pairings, "optimal")


def test_a_file_that_changed_on_disk_is_not_overwritten_unasked(week, tmp_path):
    week.press("w", "enter", "x", "w")
    file = tmp_path / "week.crew"
    assert read_workspace(file).retracted == {"A1"}
    file.write_text("someone else's")
    assert "has changed on disk" in week.press("w").screen
    week.press("escape")
    assert file.read_text() == "someone else's"
    week.press("w", "y")
    assert read_workspace(file).retracted == {"A1"}


def test_a_full_disk_is_a_notice_and_the_old_file_stays_whole(week, tmp_path, monkeypatch):
    week.press("w", "enter")
    old = (tmp_path / "week.crew").read_bytes()

    def full(descriptor):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", full)
    week.press("x", "q", "s")
    assert "no space left on device" in week.said and not week.app._exit
    assert (tmp_path / "week.crew").read_bytes() == old and "flights" in week.session.workspace.unsaved
    assert "there is no folder" in week.press("W").enter("gone/week").said


def test_quitting_asks_only_when_something_is_unsaved(week, worker):
    week.press("x", "q")
    assert "Save before quitting?" in week.screen
    week.press("escape", "u", "q")
    assert week.app._exit


def test_every_export_is_written(week, tmp_path):
    for ending in ("json", "csv", "xlsx", "txt", "html"):
        week.press("X").enter(ending).press("enter")
        assert (tmp_path / f"week-plan.{ending}").stat().st_size > 200
    assert read_plan("week-plan.csv") == read_plan("week-plan.json") == week.plan.outlines
    assert "this file holds the flights" in week.press("X").enter("csv").enter("week.csv").said


def test_anyones_plan_is_checked_repaired_and_compared(week, tmp_path):
    def pairing(base, *ids):
        return {"base": base, "duties": [{"legs": [{"id": name} for name in ids]}]}

    pairings = [pairing("SKG", "B1", "B2"), pairing("ATH", "C1", "C2"), pairing("ATH", "A1", "ZZ")]
    (tmp_path / "theirs.json").write_text(json.dumps({"pairings": pairings}))
    ours = week.plan
    week.press("c").enter("theirs.json")
    assert "3 faults" in week.screen and "no leg has the id ZZ" in week.screen and week.state.current_plan is None
    assert "! P2" in week.press("n").screen and "duty.max_connection" in week.screen
    assert week.press("n").main_screen.pointer.place == 2
    assert week.press("s").plan.cost == ours.cost
    text = " ".join(week.press("C").screen.split())
    assert "Opened Ours Present" in text and "Faults 3 0 0" in text and "Uncovered legs 5 0 0" in text
    assert week.press("escape", "u", "u").state.plan is ours


@pytest.mark.parametrize(
    ("module", "function", "keys", "outcome"),
    [
        (reporting, "export", ["X", *"txt", "enter"], "Exported the plan as week-plan.txt"),
        (reviewing, "check", ["c", *"week-plan.json"], "Opened week-plan.json: 1 fault"),  # for the retracted leg
    ],
)
def test_keys_answer_during_slow_work_on_a_plan(week, monkeypatch, module, function, keys, outcome):
    week.press("X").enter("json").press("enter")
    begun, released, real = Event(), Event(), getattr(module, function)

    def slow(*arguments, **keywords):
        begun.set()
        assert released.wait(PATIENCE)
        return real(*arguments, **keywords)

    monkeypatch.setattr(module, function, slow)
    week.press(*keys).run(week.burst("enter"))
    week.run(week.wait(begun.is_set))
    week.run(week.burst("x"))
    week.run(week.wait(lambda: week.state.retracted))
    released.set()
    week.until(lambda: outcome in week.said)


def test_more_legs_than_can_be_solved_are_neither_opened_nor_appended(week, start, tmp_path, monkeypatch):
    monkeypatch.setattr(size_limits, "LEGS_TO_SOLVE", 9)
    before = week.state
    assert "more than the limit of 9" in week.press("o").enter("month").screen
    (tmp_path / "one.csv").write_text(HEADER + "Z,ATH,HER,2026-03-20 08:00,60\n")
    assert "10 legs are more than the limit of 9" in week.press("escape", "A").enter("one.csv").said
    assert week.state is before
    with pytest.raises(InputError, match="more than the limit of 9"):
        start("paper")
