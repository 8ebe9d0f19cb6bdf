import shlex
from typing import NamedTuple

import pytest

from crewtui.cli import main


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def crewtui(capsys, tmp_path, monkeypatch):
    """Runs a command line in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("CREWTUI_DEBUG", "1")
    return lambda line: Outcome(main(shlex.split(line)), *capsys.readouterr())
