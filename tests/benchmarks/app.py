"""The app's speed: python -m tests.benchmarks.app [start] [keys] [repair] [cold]

`start` and `keys` run the real program in a pseudo-terminal, and time it from outside. `repair` drives the app in this
process, as it needs each plan for the audit; its times run from the key to the redrawn screen.
"""

import argparse
import gc
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from random import Random
from statistics import median
from time import monotonic

from crewtui.files.flights import write_flights
from crewtui.files.plans import plan_json
from crewtui.ui.draw.theme import COLOURS, DARK
from crewtui.ui.launch import tune_interpreter
from crewtui.worker import Worker
from tests.conftest import SHARED
from tests.ui.driver import driving
from tests.ui.terminal import Terminal

GERAD = SHARED / "profiles" / "gerad.toml"
CURSOR = "48;2;{};{};{}".format(*bytes.fromhex(COLOURS[DARK].cursor[1:])).encode()


def spread(values, scale=1, digits=2):
    ranked = sorted(value * scale for value in values)
    figures = {"median": median(ranked), "95%": ranked[int(0.95 * len(ranked))], "most": ranked[-1]}
    return ", ".join(f"{name} {value:.{digits}f}" for name, value in figures.items())


def start(options):
    for size in ((120, 36), (80, 24)):
        flights, cost = [], []
        for _ in range(options.runs):
            with Terminal(size=size) as app:
                flights.append(app.expect("KAV"))
                cost.append(app.expect("cost 880"))
        print(f"{size[0]}x{size[1]}: flights on screen, s: {spread(flights)}; cost 880, s: {spread(cost)}")


def keys(options):
    """The keys are pressed at a typist's pace while the solver runs; each answer is known by what it draws."""
    arguments = [SHARED / "schedules" / "contest-month.csv", "--profile", SHARED / "profiles" / "short-haul.toml"]
    times = {"cursor": [], "scroll": [], "filter": []}
    with Terminal(*arguments, "--base", "TGD", "--base", "HOM") as app:
        print(f"contest-month: first paint {app.expect('13,954 dated legs'):.2f} s")

        def press(key, kind=None, sign=CURSOR):
            app.send(key)
            seconds = app.expect(sign)
            if kind:
                times[kind].append(seconds)
            while monotonic() < app.started + 0.15:
                app.read(0.02)

        end = monotonic() + options.key_seconds
        while monotonic() < end:
            for key in "jjjjk":
                press(key, "cursor")
            for key in ("\x1b[6~", "\x1b[6~", "\x1b[5~"):
                press(key, "scroll")
            press("/", sign="Keep the filter")
            for key in "b855":
                press(key, "filter", " of 13,954")
            press("\x1b", sign="Retract")
        app.send("")
        while monotonic() < app.started + 1:
            app.read(0.1)
        print(f"  the solver was {'still' if 'solving' in app.text else 'no longer'} at work at the end")
    for kind, values in times.items():
        print(f"  {kind}, {len(values)} keys, ms: {spread(values, 1000, 0)}")


def audited(app, folder):
    state, plan, flights = app.state, Path(folder, "plan.json"), Path(folder, "flights.csv")
    plan.write_text(json.dumps(plan_json(state.current_plan, state.schedule, state.profile)))
    write_flights(state.schedule, flights)
    audit = [sys.executable, SHARED / "tools" / "audit.py", plan, flights, GERAD]
    return subprocess.run(audit, capture_output=True).returncode == 0


def prepare(app, kind, chance):
    """Do all of an edit but its last key, and return that."""
    leg = chance.choice(app.state.schedule.legs)
    app.call(lambda: app.main_screen.pointer.point_at(leg.id))
    if kind == "retract":
        return "x"
    if kind == "add":
        app.press("d")  # the same flight on the next day, beside the one that is there
    else:
        app.press("m").type(str(chance.choice([-1, 1]) * chance.randrange(15, 181, 5)))
    return "enter"


def timed(app, key):
    """Seconds from the key until the repaired plan has been drawn."""
    before = app.state

    async def edit():
        started = monotonic()
        app.send(key)
        await app.wait(lambda: app.state is not before and app.session.run is None)
        await app.main_screen.wait_for_refresh()
        return monotonic() - started

    return app.run(edit())


def solve_for(app, key, seconds):
    started = monotonic()
    app.press(*key)
    app.until(lambda: app.session.run is None or monotonic() > started + seconds, patience=seconds + 60)
    return app.press("S").plan if app.session.run else app.plan


def repair(options):
    for name in options.schedules:
        worker, chance = Worker(), Random(options.seed)
        with (
            driving(worker, SHARED / "schedules" / f"{name}.csv", profile=GERAD) as app,
            tempfile.TemporaryDirectory() as folder,
        ):
            app.main_screen.documents.abandoned = True  # or the next schedule's app would offer these edits back
            gc.collect()
            tune_interpreter()
            first = solve_for(app, "", options.solve_seconds)
            print(f"{name}: first plan {first.objective:,.2f}, {len(first.uncovered)} uncovered")
            results = {kind: [] for kind in ("retract", "add", "retime")}
            for kind in [*results] * options.edits:
                seconds = timed(app, prepare(app, kind, chance))
                results[kind].append((seconds, app.plan.seconds, app.session.changes.pairings, audited(app, folder)))
            for kind, rows in results.items():
                seconds, solver, changed, passed = zip(*rows, strict=True)
                print(f"  {kind}, s: {spread(seconds)}; audit passed {sum(passed)} of {len(rows)}")
                print(f"    of that in the solver, s: {spread(solver)}")
                print(f"    pairings changed: {spread(changed, digits=0)}")
            plans = {"after the edits": app.plan}
            plans["after Improve"] = solve_for(app, "i", options.improve_seconds)
            passed = audited(app, folder)
            plans["after Restart"] = restarted = solve_for(app.press("ctrl+k"), "R", options.solve_seconds)
            for when, plan in plans.items():
                over = (plan.objective - restarted.objective) / restarted.cost
                print(f"  {when}: cost {plan.cost:,.2f}, {len(plan.uncovered)} uncovered, {over:+.2%} on Restart")
            print(f"  audit of the last two: {'passed' if passed and audited(app, folder) else 'FAILED'}")
        worker.close()


def cold(options):
    """`solve --from --retract` on gerad-7, each time in a new process."""
    flights, chance = SHARED / "schedules" / "gerad-7.csv", Random(options.seed)
    command = [sys.executable, "-m", "crewtui", "solve", flights, "--profile", GERAD, "--json"]
    with tempfile.TemporaryDirectory() as folder:
        plan, seconds = Path(folder, "plan.json"), []
        plan.write_bytes(subprocess.run([*command, "--time-limit", "25"], capture_output=True).stdout)
        for pairing in chance.sample(json.loads(plan.read_text())["pairings"], options.runs):
            retracted, started = pairing["duties"][0]["legs"][0]["id"], monotonic()
            done = subprocess.run([*command, "--from", plan, "--retract", retracted], capture_output=True)
            seconds.append(monotonic() - started)
            assert json.loads(done.stdout)["ending"] == "repaired"
    print(f"gerad-7, a repair from cold, s: {spread(seconds)}")


def main():
    parts = {part.__name__: part for part in (start, keys, repair, cold)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.ArgumentDefaultsHelpFormatter)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(parts)}; all if none is named")
    parser.add_argument("--runs", type=int, default=5, help="starts at each size, and repairs from cold")
    parser.add_argument("--key-seconds", type=float, default=60, help="how long keys are pressed")
    parser.add_argument("--schedules", nargs="+", default=["gerad-7", "gerad-1"], help="for the repairs")
    parser.add_argument("--edits", type=int, default=50, help="edits of each kind")
    parser.add_argument("--solve-seconds", type=float, default=120, help="at most, for the first solve and the restart")
    parser.add_argument("--improve-seconds", type=float, default=60, help="at most, for Improve")
    parser.add_argument("--seed", type=int, default=0, help="of the edits")
    options = parser.parse_args()
    for name in options.parts or parts:
        with tempfile.TemporaryDirectory() as folder:
            os.environ.update(XDG_STATE_HOME=folder, XDG_CONFIG_HOME=folder)
            parts[name](options)


if __name__ == "__main__":
    main()
