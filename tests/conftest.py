from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared"


def pytest_configure(config):
    """Compile the kernels once, before parallel workers would each do it."""
    if getattr(config.option, "numprocesses", None) and not hasattr(config, "workerinput"):
        from models.solve import warm_up

        warm_up()


@pytest.fixture
def shared():
    """The folder of third-party schedules, which is no part of the project."""
    if not (SHARED / "schedules").is_dir():
        pytest.skip("the third-party schedules are not beside the checkout")
    return SHARED


@pytest.fixture(autouse=True)
def own_folders(tmp_path_factory, monkeypatch):
    """Keep tests away from the user's profiles, recent files and unsaved work."""
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path_factory.mktemp("config")))
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path_factory.mktemp("state")))
