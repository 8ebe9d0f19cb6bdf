"""What only the real program in a real terminal can show."""

import os
import re
import signal
import sys
import time
from pathlib import Path

import pytest

from crewtui.files.disk import state_dir
from tests.ui.terminal import COMMAND, Terminal, has_ended

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")

TELL_MODULES = """
import atexit, sys
heavy = lambda: sorted({"cpmpy", "numba", "numpy", "ortools"} & sys.modules.keys())
atexit.register(lambda: print("heavy:", heavy()))
"""


def wait_for(condition, app=None):
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline
        app.read(0.02) if app else time.sleep(0.02)


def unsaved_files():
    return list((state_dir() / "unsaved").glob("*.crew"))


def children(pid):
    listing = Path(f"/proc/{pid}/task/{pid}/children")
    return listing.read_text().split() if listing.exists() else []


def test_it_solves_beside_a_foreign_models_file_without_colour_or_heavy_imports(tmp_path, pytestconfig):
    (tmp_path / "models.py").write_text("raise SystemExit('the wrong models')")
    env = {"NO_COLOR": "1", "PYTHONPATH": f"{tmp_path}{os.pathsep}{pytestconfig.rootpath}"}
    with Terminal(size=(80, 24), cwd=tmp_path, env=env, program=TELL_MODULES + COMMAND) as app:
        app.expect("cost 880 · optimal")
        app.send("?")
        app.expect("Type to search")
        codes = {code for run in re.findall(rb"\x1b\[([\d;]*)m", app.output) for code in run.split(b";")}
        assert codes <= {b"", b"0", b"1", b"2", b"4", b"7", b"9", b"39", b"49"} and b"7" in codes
        app.send("\x03")
        app.expect("Quit")
        app.send("q")
        assert app.exit_status() == 0
        app.expect("heavy: []")


def test_work_survives_a_kill_and_a_closed_terminal_and_the_solver_does_not():
    with Terminal("four-legs") as app:
        app.expect("Block")
        app.send("x")
        wait_for(unsaved_files, app)
        app.send("ja")
        app.expect("Add a leg")
        solvers = children(app.process.pid)
        assert solvers or sys.platform != "linux"
        os.kill(app.process.pid, signal.SIGKILL)
        wait_for(lambda: all(map(has_ended, solvers)))
    with Terminal() as app:
        app.expect("Recover unsaved work?")
        app.send("\r")
        app.expect("4 daily legs · 1 retracted")
        app.send("jx")
        app.expect("2 retracted")
        app.hang_up()
        assert app.process.wait(30) != 0
    with Terminal() as app:
        app.expect("Recover unsaved work?")
        app.send("\r")
        app.expect("4 daily legs · 2 retracted")
        app.send("q")
        app.expect("Save before quitting?")
        app.send("d")
        assert app.exit_status() == 0 and not unsaved_files()


def test_a_missing_file_ends_it_with_one_message():
    with Terminal("nowhere.csv") as app:
        assert app.exit_status() == 2
        app.expect("nowhere.csv: no such file")
        assert "Traceback" not in app.text
