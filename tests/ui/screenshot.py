"""Writes docs/screenshot.svg from the real app: python -m tests.ui.screenshot"""

import os
import re
import tempfile
from pathlib import Path

from crewtui.worker import Worker
from tests.ui.driver import driving

PICTURE = Path(__file__).resolve().parents[2] / "docs" / "screenshot.svg"
FONTS = "Menlo, Consolas, 'DejaVu Sans Mono'"


def self_contained(svg):
    """Without the web font that Textual links to, which a README's viewer would not fetch, and with every space."""
    svg = svg.replace("<svg ", '<svg xml:space="preserve" ', 1)
    return re.sub(r"\s*@font-face \{.*?\}", "", svg, flags=re.DOTALL).replace("Fira Code", FONTS)


def main():
    worker = Worker()
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(XDG_STATE_HOME=folder, XDG_CONFIG_HOME=folder)
        os.environ.pop("NO_COLOR", None)
        with driving(worker, "month", size=(136, 42)) as app:
            trips = app.plan.pairings
            longest = max(trips[len(trips) // 8 : len(trips) // 4], key=lambda pairing: len(pairing.operated))
            app.go_to_leg(longest.operated[1]).press("shift+down", "x")
            assert app.plan and app.until(lambda: not app.session.proving).plan.gap is not None
            app.press("n", "+")
            app.call(app.app.clear_notifications)
            PICTURE.write_text(self_contained(app.svg()), encoding="utf-8")
    worker.close()


if __name__ == "__main__":
    main()
