"""The ways in which saved or unsaved work could be lost, driven by keys."""

import json
import os
from datetime import datetime
from pathlib import Path

import pytest

from crewtui.files.disk import state_dir
from crewtui.files.profiles import load_profile
from crewtui.files.workspaces import read_workspace
from tests.ui.conftest import WEEK
from tests.ui.driver import driving

LONG_AGO, FAR_AHEAD = datetime(2001, 2, 3, 4, 5, 6).timestamp(), datetime(2037, 2, 3, 4, 5, 6).timestamp()
ONE_MORE_LEG = "Z1,901,ATH,HER,2026-03-10 07:00,60,SX-A\n"


def shown(app):
    """The dialog's text, without its line breaks."""
    return " ".join("".join(part.text for part in line) for line in app.settle() or app.dialog.page.lines)


def retracted(name="week.crew"):
    return set(read_workspace(name).retracted)


def unsaved_files():
    return sorted((state_dir() / "unsaved").glob("*.crew"))


@pytest.fixture
def saved(week):
    """An app whose work is saved as week.crew."""
    return week.press("w", "enter")


@pytest.fixture
def crashed(saved, worker):
    """The recovery file of an app that retracted A1 in week.crew, and did not get to quit."""
    with driving(worker, "week.crew") as app:
        assert app.press("x").plan
    (file,) = unsaved_files()
    return file


def save_elsewhere(worker, leg="B1"):
    """Another app retracts a leg in week.crew, and saves."""
    with driving(worker, "week.crew") as other:
        other.press("escape").go_to_leg(leg).press("x")
        assert other.plan
        other.press("w")
    assert leg in retracted()


def as_last_release_wrote_it(file):
    data = json.loads(file.read_text())
    file.write_text(json.dumps(data | {"origin": {key: data["origin"][key] for key in ("name", "path")}}))


@pytest.mark.parametrize("release", ["this", "last"])
def test_work_that_was_put_off_does_not_replace_a_newer_save_unasked(crashed, worker, start, release):
    if release == "last":
        as_last_release_wrote_it(crashed)
    put_off = crashed.read_bytes()
    save_elsewhere(worker)
    assert crashed.read_bytes() == put_off
    os.utime("week.crew", (FAR_AHEAD, FAR_AHEAD))
    app = start("week.crew")
    assert "The file is newer than the unsaved work" in shown(app) and "03 Feb 2037 at 04:05:06" in shown(app)
    assert app.press("enter").state.retracted == {"A1"}
    assert "The file is newer than your work" in shown(app.press("w")) and "Work edited" in shown(app)
    app.press("escape")
    assert retracted() == {"B1"}
    app.press("w", "y")
    assert (retracted(), retracted("week.crew.bak")) == ({"A1"}, {"B1"})


def test_a_second_crash_does_not_make_recovered_work_look_newer(crashed, worker, start):
    save_elsewhere(worker)
    with driving(worker) as app:
        assert app.press("enter").plan
    app = start()
    assert "The file is newer" in shown(app) and "The file is newer" in shown(app.press("enter", "w"))


def test_recovered_work_is_saved_unasked_over_the_file_it_came_from(crashed, start):
    app = start()
    assert "week.crew" not in shown(app)
    assert app.press("enter", "w").dialog is None and retracted() == {"A1"}


@pytest.mark.parametrize("files", [None, 3, {"own": {"workspace": [1]}, "sources": {"\0": 2}}])
def test_a_recovery_file_without_a_sound_record_asks_before_saving(crashed, start, files):
    data = json.loads(crashed.read_text())
    data["origin"] |= {"files": files, "edited": 1e300}
    crashed.write_text(json.dumps(data))
    assert "may have changed" in shown(start().press("enter", "w")) and retracted() == set()


def test_work_that_was_put_off_outlives_saving_and_quitting(crashed, worker):
    with driving(worker, "week.crew") as app:
        assert app.press("escape", "j", "x", "w", "j", "x", "q", "d").app._exit
    assert unsaved_files() == [crashed] and retracted(crashed) == {"A1"}


def test_recovered_flights_know_their_file(week, worker, start):
    with driving(worker, "week.csv") as app:
        assert app.press("x").plan
    Path("week.csv").write_text(WEEK + ONE_MORE_LEG)
    app = start()
    assert "week.csv has changed on disk" in shown(app)
    assert "week.csv has changed on disk" in shown(app.press("enter", "F", "enter"))


def test_two_apps_on_one_file_and_each_way_out(saved, worker):
    saved.press("x")
    save_elsewhere(worker)
    assert "y Overwrite  r Reload  a Save as" in saved.press("w").screen
    assert saved.press("r").state.retracted == {"B1"} and not saved.session.workspace.unsaved
    assert saved.press("u").state.retracted == {"A1"} and saved.session.workspace.unsaved
    save_elsewhere(worker, "C1")
    saved.press("w", "a").enter("mine")
    assert (retracted(), retracted("mine.crew")) == ({"B1", "C1"}, {"A1"})


def test_a_change_is_told_by_content_and_not_by_time_or_size(saved):
    file = Path("week.crew")
    os.utime(file, (LONG_AGO, LONG_AGO))
    assert saved.press("x", "w").dialog is None
    before = file.stat()
    file.write_text(file.read_text().replace('"101"', '"999"'))
    os.utime(file, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert "has changed on disk" in shown(saved.press("x", "w"))
    os.utime(file, (LONG_AGO, LONG_AGO))
    assert "The file is older than your work" in shown(saved.press("escape", "w"))


def test_a_change_while_the_question_is_open_is_asked_about_again(saved):
    Path("week.crew").write_text("theirs")
    saved.press("w")
    Path("week.crew").write_text("theirs again")
    assert saved.press("y").dialog and Path("week.crew").read_text() == "theirs again"
    before = saved.state
    assert "this workspace is damaged" in saved.press("r").said and saved.state is before


def test_the_backup_is_the_previous_save_and_opens_as_work_without_a_file(saved):
    assert saved.press("x").plan
    saved.press("w", "w")
    assert (retracted(), retracted("week.crew.bak")) == ({"A1"}, set())
    saved.press("o").enter("week.crew.bak")
    assert (saved.state.retracted, saved.session.workspace.path) == (set(), None)
    assert "this name is for backups" in saved.press("w").enter("week.crew.bak").said
    assert "week.crew already exists" in shown(saved.press("w", "enter"))
    saved.press("y")
    assert (retracted(), retracted("week.crew.bak")) == (set(), {"A1"})


def test_the_files_of_earlier_work_are_not_replaced_unasked(saved):
    saved.press("X").enter("json").press("enter", "O").enter("mine").press("p").enter("easa")
    assert "already exists" in shown(saved.press("O").enter("mine"))
    saved.press("escape", "o").enter("four-legs").press("d")
    for keys, name in [(["W"], "week.crew"), (["F"], "week.csv"), (["X", *"json", "enter"], "week-plan.json")]:
        assert saved.plan and f"{name} already exists" in shown(saved.press(*keys).enter(name))
        saved.press("escape")


def test_opening_the_file_that_is_saved_on_the_way_gives_what_was_saved(saved):
    saved.press("x", "o").enter("week.crew").press("s")
    assert saved.state.retracted == retracted() == {"A1"}


@pytest.mark.parametrize("fate", ["is gone", "has changed on disk"])
def test_quitting_asks_when_the_file_no_longer_holds_the_work(saved, fate):
    assert saved.press("x").plan
    saved.press("w")
    Path("week.crew").unlink() if fate == "is gone" else Path("week.crew").write_text("theirs")
    assert f"week.crew {fate}" in shown(saved.press("q"))
    saved.press("s") if fate == "is gone" else saved.press("s", "y")
    assert saved.app._exit and retracted() == {"A1"}


def test_quitting_stops_when_its_save_is_cancelled_or_reloads(saved, worker):
    saved.press("x")
    save_elsewhere(worker)
    assert not saved.press("q", "s", "escape").app._exit and not saved.press("q", "s", "r").app._exit
    assert retracted() == {"B1"}


def test_flights_that_changed_on_disk(week):
    Path("week.csv").write_text(WEEK + ONE_MORE_LEG)
    assert "week.csv has changed on disk" in shown(week.press("x", "F", "enter"))
    assert "Z1" in week.press("r").state.schedule.by_id and "flights" not in week.session.workspace.unsaved
    week.press("x", "F", "enter", "y")
    assert Path("week.csv.bak").read_text() == WEEK + ONE_MORE_LEG and "A1" not in Path("week.csv").read_text()
    assert len(week.press("o").enter("week.csv.bak").state.schedule) == 10


@pytest.mark.parametrize("opened", ["with the profile", "from a workspace"])
def test_a_profile_that_changed_on_disk(start, opened):
    file = Path("union.toml")
    file.write_text("[duty]\nmax_legs = 4\n")
    app = start("four-legs", profile=file)
    assert app.plan
    app.press("w", "enter")
    file.write_text("[duty]\nmax_legs = 5\n")
    app = start("four-legs.crew") if opened == "from a workspace" else app
    assert "union.toml has changed on disk" in shown(app.set_rule("duty.max_legs", "2").press("P"))
    assert app.press("r").state.profile["duty.max_legs"] == 5
    app.set_rule("duty.max_legs", "3").press("P")
    assert load_profile(file)["duty.max_legs"] == 3
    assert app.press("p").enter("union.toml.bak").state.profile["duty.max_legs"] == 5
