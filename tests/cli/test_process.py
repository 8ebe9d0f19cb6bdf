"""What only a process of its own shows."""

import os
import subprocess
import sys

import pytest

COMMAND = [sys.executable, "-m", "crewtui"]


def python(code, folder):
    return subprocess.run([sys.executable, "-c", code], cwd=folder, capture_output=True, text=True)


def test_the_command_runs_beside_someone_elses_models(tmp_path, pytestconfig):
    (tmp_path / "models.py").write_text("raise SystemExit('their models were imported')")
    done = subprocess.run(
        [*COMMAND, "solve", "paper", "--profile", "paper", "--time-limit", "100"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": f"{tmp_path}{os.pathsep}{pytestconfig.rootpath}"},
        capture_output=True,
        text=True,
    )
    assert (done.returncode, done.stdout.splitlines()[-1][:18]) == (0, "Cost 880 (optimal)")


@pytest.mark.parametrize("first", ["", "import models"])
def test_the_library_leaves_someone_elses_models_to_them(tmp_path, first):
    (tmp_path / "models.py").write_text("check = 'theirs'")
    code = f"""{first}
import crewtui
report = crewtui.check({{"pairings": []}}, crewtui.read_flights("paper"), crewtui.load_profile("paper"))
import models
print(report.objective, isinstance(crewtui.read_flights("day"), crewtui.Schedule), models.check)
"""
    assert python(code, tmp_path).stdout == "120000.0 True theirs\n"


def test_nothing_heavy_is_imported_before_it_is_needed(tmp_path):
    code = """
import sys, crewtui
assert "models" not in sys.modules
from crewtui.cli import main
main(["--version"]), main(["legs", "paper", "--output", "legs.csv"]), crewtui.read_flights
print({"cpmpy", "numba", "textual", "xlsxwriter", "python_calamine", "airportsdata"} & set(sys.modules))
"""
    version, heavy = python(code, tmp_path).stdout.splitlines()
    assert (version[:10], heavy) == ("crewtui 0.", "set()")


def test_a_closed_pipe_is_no_error():
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run([*COMMAND, "legs", "month", "--quiet"], stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (done.returncode, done.stderr) == (0, b"")


def test_an_ascii_terminal_gets_plain_notes_and_a_file_gets_utf_8(tmp_path):
    (tmp_path / "a.csv").write_text("Von,Nach,Abflug,Dauer\nKöln,Αθήνα,7:00,180\n", "utf-8")
    environment = os.environ | {"PYTHONIOENCODING": "ascii"}
    done = subprocess.run([*COMMAND, "legs", "a.csv"], cwd=tmp_path, env=environment, capture_output=True)
    assert "KÖLN,ΑΘΉΝΑ" in done.stdout.decode()
    assert "Von -> from" in done.stderr.decode("ascii")
