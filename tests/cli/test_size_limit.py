"""A schedule that is too large to solve is refused before the costly steps of reading it."""

from pathlib import Path

import pytest

from crewtui.files import size_limits
from crewtui.files.flights import read, reading
from crewtui.files.flights.legs import expansion
from crewtui.files.workspaces import write_workspace
from crewtui.workspace import State
from models.domain.errors import InputError

HALF_A_CENTURY = "day --dates 2027-01-01..2076-12-31"


def forbid(monkeypatch, module, name):
    monkeypatch.setattr(module, name, lambda *_: pytest.fail(f"{name} was reached"))


def legs_file(name, numbers, departure="2026-03-02 07:00"):
    rows = (f"L{n},ATH,HER,{departure},60,{'AB'[n % 2]}\n" for n in numbers)
    Path(name).write_text("id,from,to,departure,duration,fleet\n" + "".join(rows))
    return name


@pytest.fixture
def limit_of_100(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(size_limits, "LEGS_TO_SOLVE", 100)


@pytest.mark.parametrize("command", ["solve --time-limit 10", "sweep --vary duty.max_legs=3", "explain X", ""])
def test_half_a_century_is_refused_before_it_is_laid_out(crewtui, monkeypatch, command):
    forbid(monkeypatch, expansion, "expand")
    status, out, err = crewtui(f"{command} {HALF_A_CENTURY}")
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert "day: 1,826,300 legs are more than the limit of 250,000 for solving; choose a part with --dates" in err


def test_a_long_file_is_refused_by_its_first_lines(limit_of_100, monkeypatch):
    forbid(monkeypatch, reading, "listed_flights")
    with pytest.raises(InputError, match="at least 109 legs"):
        read(legs_file("a.csv", range(1000)), to_solve=True)
    with pytest.raises(InputError, match="101 legs"):
        read(legs_file("a.csv", range(101)), to_solve=True)


@pytest.mark.parametrize(
    ("files", "refused"),
    [
        ("hundred.csv", False),
        ("hundred.csv hundred.csv", False),
        ("repeats.csv", False),
        ("hundred.csv one.csv", True),
        ("hundred.csv one.csv --fleet A", False),
        ("hundred.csv one.csv --fleet A,B", True),
        ("hundred.csv one.csv --dates 2026-03-02", False),
        ("daily.csv --dates 2026-03-01..2026-03-10", False),
        ("daily.csv --dates 2026-03-01..2026-03-11", True),
        ("daily.csv --dates 2026-03-01..2026-03-20 --fleet B", False),
        ("hundred.crew", False),
        ("hundred.crew one.csv", True),
        ("more.crew", True),
    ],
)
def test_legs_are_counted_as_they_would_be_solved(crewtui, limit_of_100, files, refused):
    legs_file("repeats.csv", [*range(100)] * 3)
    legs_file("daily.csv", range(10), "07:00")
    both = [legs_file("hundred.csv", range(100)), legs_file("one.csv", [100], "2026-03-03 07:00")]
    write_workspace(State(read(both[0]).schedule), "hundred.crew")
    write_workspace(State(read(both).schedule), "more.crew")
    assert ("limit of 100 for solving" if refused else "no leg has the id X") in crewtui(f"explain X {files}").err


def test_reading_and_checking_have_the_larger_limit(crewtui, limit_of_100):
    Path("plan.json").write_text('{"pairings": []}')
    assert crewtui("legs month").out.count("\n") == 1037
    assert "0 of 1,036 legs covered" in crewtui("check plan.json month").out
