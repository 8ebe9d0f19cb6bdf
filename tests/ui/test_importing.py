import errno
import os

from crewtui.files.flights.table import saved_layouts
from models.domain.schedule import Period
from tests.ui.terminal import Terminal

FAULTY = """Flt,Orig,Dest,STD,STA
XA1,ATH,HER,07:00,08:00
XA2,HER,ATH,9:75,10:00
XA3,ATH,RHO,11:00,12:00,late,again
XA4,RHO,,13:00,14:00
"""
CODED = "Svc,P1,P2,T1,T2,Day\n1,ATH,HER,0700,0800,{0}\n2,HER,ATH,0900,1000,{0}\n"


def flights(app):
    return {leg.id: leg.duration for leg in app.state.timetable.legs}


def test_bad_rows_are_mended_left_out_and_skipped(paper, tmp_path):
    (tmp_path / "faulty.csv").write_text(FAULTY)
    assert "3 bad rows" in paper.press("o").enter("faulty.csv").screen and "Take flights" not in paper.screen
    assert "STD '9:75' is not a time" in paper.press("b", "enter").screen
    assert "STD '9:61'" in paper.enter("9:61").screen
    assert "2 bad rows" in paper.press("enter").enter("9:15").screen
    assert "1 bad row " in paper.press("delete").screen
    assert "1 row mended and 1 left out" in paper.press("escape", "s").screen and "skipped line 5" in paper.screen
    assert flights(paper.press("enter")) == {"XA1": 60, "XA2": 45}
    assert (tmp_path / "faulty.csv").read_text() == FAULTY


def test_a_saved_layout_opens_next_weeks_file(paper, tmp_path):
    (tmp_path / "10.csv").write_text(CODED.format("2026-03-02"))
    (tmp_path / "11.csv").write_text(CODED.format("2026-03-09"))
    paper.press("o").enter("10.csv")
    for name, header in {"from": "P1", "to": "P2", "departure": "T1", "arrival": "T2"}.items():
        paper.press("c").enter(name).enter(header)
    assert "r Repeat" in paper.screen
    assert "Saved the layout ops" in paper.press("r", "l", "enter").enter("ops").screen
    assert saved_layouts.names() == ["ops"]
    assert "read with the layout ops" in paper.press("escape", "o").enter("11.csv").screen
    assert "no column was found" in paper.press("l").enter("No layout").screen
    assert paper.press("l").enter("ops").press("enter").state.timetable.period is Period.DAILY


def test_bad_rows_on_the_command_line_open_the_dialog(tmp_path):
    (tmp_path / "faulty.csv").write_text(FAULTY)
    with Terminal("faulty.csv") as app:
        app.expect("Skip them")
        app.send("s")
        app.expect("Take flights")
        app.send("\r")
        app.expect("1 daily leg")
        app.send("q")
        assert app.exit_status() == 0


def test_a_failed_save_stays_on_the_status_line(paper, monkeypatch):
    def read_only(descriptor):
        raise OSError(errno.EROFS, "Read-only file system")

    with monkeypatch.context() as disk:
        disk.setattr(os, "fsync", read_only)
        status = paper.press("w", "enter", "j").screen.splitlines()[-2]
    assert "Not saved: paper.crew: cannot be written: the disk is read-only" in status
    assert "Not saved" not in paper.press("w", "enter").screen.splitlines()[-2]
