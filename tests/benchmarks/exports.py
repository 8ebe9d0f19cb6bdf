"""The airline's 737 plan: its report, each export, and the web page in a browser.

python -m tests.benchmarks.exports [FOLDER] leaves the files and some screenshots in FOLDER.
"""

import gc
import json
import sys
import tempfile
from collections import Counter
from pathlib import Path
from statistics import median
from time import process_time

import crewtui
from crewtui.cli import main
from crewtui.files.exports import FORMATS
from crewtui.files.plans import read_plan
from crewtui.interpreter import GC_THRESHOLD
from tests.conftest import SHARED
from tests.files.browser import BROWSER, browsing
from tests.files.showing import plan_of

AMERICAN = SHARED / "american"
STOPS = 40
PUBLISHED = {"legs_to_cover": 33_959, "pairings": 6_312, "cost": 6_748_213.69, "crew_days": 18_093}
PUBLISHED |= {"layovers": 10_944, "deadheads": 212, "fault_count": 0, "uncovered_legs": 0}


def report(folder):
    started, files = process_time(), [AMERICAN / "737.published.json", *sorted(AMERICAN.glob("*.csv"))]
    words = ["report", *files, "--profile", AMERICAN / "737.toml", "--quiet", "--output", folder / "report.json"]
    assert main(list(map(str, words))) == 0
    print(f"crewtui report: {process_time() - started:.1f} s of processor time, reading included")
    figures = json.loads((folder / "report.json").read_text())
    assert {key: round(figures[key], 2) for key in PUBLISHED} == PUBLISHED
    assert round(100 * figures["credit_above_flying"], 2) == 5.79
    print("Its figures are those known for this plan")


def write(folder):
    schedule = crewtui.read_flights(sorted(AMERICAN.glob("*.csv")))
    profile = crewtui.load_profile(AMERICAN / "737.toml")
    plan = plan_of(read_plan(AMERICAN / "737.published.json"), schedule, profile)
    for ending in FORMATS:
        started = process_time()
        crewtui.export(plan, schedule, profile, path := folder / f"737{ending}", schedule_name="May 2022")
        print(f"{ending:6}{process_time() - started:5.1f} s of processor time, {path.stat().st_size / 1e6:.1f} MB")


def visit(folder):
    with browsing((1440, 900)) as browser:

        def timed(action, *arguments):
            before = browser.busy_seconds
            action(*arguments)
            return browser.busy_seconds - before

        print("Processor time of the page's thread:")
        print(f"The page opens in {timed(browser.open, folder / '737.html'):.2f} s")
        browser.screenshot(folder / "opened.png")
        seconds, rows = [], Counter(browser.rows_in_view.values())
        for stop in range(1, STOPS + 1):
            seconds.append(timed(browser.scroll_to, stop / STOPS))
            rows.update(browser.rows_in_view.values())
        print(f"A jump: median {median(seconds):.2f} s, slowest {max(seconds):.2f} s; rows in view: {dict(rows)}")
        browser.scroll_to(0.5).screenshot(folder / "middle.png")
        print(f"A zoom: {timed(browser.click, '#in'):.2f} s")
        print(f"A base: {timed(browser.set, 'base', 'BOS'):.2f} s")
        print(f"A search: {timed(browser.set, 'find', 'SFO'):.2f} s")
        browser.screenshot(folder / "filtered.png")
        browser.set("find", "")
        print(f"All again: {timed(browser.set, 'base', ''):.2f} s")


if __name__ == "__main__":
    gc.set_threshold(*GC_THRESHOLD)
    with tempfile.TemporaryDirectory() as scratch:
        report(folder := Path(sys.argv[1] if sys.argv[1:] else scratch).resolve())
        write(folder)
        if BROWSER:
            visit(folder)
