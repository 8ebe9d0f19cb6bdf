import gc
import tempfile
from pathlib import Path

import pytest

from crewtui.interpreter import GC_THRESHOLD

SHARED = Path(__file__).resolve().parents[2] / "shared"


def pytest_configure(config):
    """Compile the kernels once, before parallel workers would each do it."""
    if getattr(config.option, "numprocesses", None) and not hasattr(config, "workerinput"):
        from models.solve import warm_up

        warm_up()


@pytest.fixture(autouse=True, scope="module")
def seldom_collected():
    """As in the real program. What earlier tests left in caches is not gone through again either."""
    gc.set_threshold(*GC_THRESHOLD)
    gc.collect()
    gc.freeze()


@pytest.fixture
def shared():
    """The folder of third-party schedules, which is no part of the project."""
    if not (SHARED / "schedules").is_dir():
        pytest.skip("the third-party schedules are not beside the checkout")
    return SHARED


@pytest.fixture(scope="session")
def homes(tmp_path_factory):
    return tmp_path_factory.mktemp("homes")


@pytest.fixture(autouse=True)
def own_folders(homes, monkeypatch):
    """Keep tests away from the user's profiles, recent files and unsaved work."""
    for name in ("XDG_CONFIG_HOME", "XDG_STATE_HOME"):
        monkeypatch.setenv(name, tempfile.mkdtemp(dir=homes))
