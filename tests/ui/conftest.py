from contextlib import ExitStack

import pytest
from textual._compositor import Compositor

from crewtui.worker import Worker
from tests.ui.driver import driving

WEEK = """id,flight,from,to,departure,duration,aircraft
A1,101,ATH,HER,2026-03-02 07:00,60,SX-A
A2,102,HER,ATH,2026-03-02 09:00,60,SX-A
B1,201,SKG,RHO,2026-03-03 08:00,75,SX-B
B2,202,RHO,SKG,2026-03-03 10:00,75,SX-B
C1,301,ATH,LHR,2026-03-05 18:00,230,SX-A
C2,302,LHR,ATH,2026-03-06 11:00,220,SX-A
D1,401,ATH,CFU,2026-03-09 07:00,60,SX-A
D2,402,ATH,CFU,2026-03-09 07:10,60,SX-C
D3,403,CFU,ATH,2026-03-09 09:00,60,SX-A
"""
NEXT_WEEK = """id,flight,from,to,departure,duration
N1,302,LHR,ATH,2026-03-06 12:00,220
N2,201,SKG,RHO,2026-03-10 08:00,75
N3,202,RHO,SKG,2026-03-10 10:00,75
"""


@pytest.fixture(scope="session")
def worker():
    """One solver process serves all tests, as its start takes longer than most of them."""
    shared = Worker(warm=False)
    yield shared
    shared.close()


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("NO_COLOR", raising=False)


@pytest.fixture(autouse=True)
def frames_unpainted(request, monkeypatch):
    """Painting the frames that no test looks at takes a third of the time. `Driver.screen` paints its own."""
    if not request.node.get_closest_marker("painted"):
        monkeypatch.setattr(Compositor, "render_update", lambda self, **_: self._dirty_regions.clear())


@pytest.fixture
def start(worker):
    with ExitStack() as stack:
        yield lambda *files, **options: stack.enter_context(driving(worker, *files, **options))


@pytest.fixture
def paper(start):
    """The app as it opens with no arguments, solved."""
    app = start()
    assert app.plan.cost == 880
    return app


@pytest.fixture
def week(start, tmp_path):
    """Nine invented dated legs with two bases, a layover and a deadhead, solved."""
    (tmp_path / "week.csv").write_text(WEEK)
    app = start("week.csv", settings=[("bases", "ATH, SKG")])
    assert not app.plan.uncovered
    return app
