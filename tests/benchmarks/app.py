"""The app's speed: python -m tests.benchmarks.app [PART…]

`start`, `keys` and `month-keys` run the real program in a pseudo-terminal, and time it from outside. The others drive
the app in this process, as they need its plans; their times run from the key to the redrawn screen. `month` stands for
the four parts on an airline's 737 month, which start from --plan.
"""

import argparse
import gc
import json
import os
import re
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from random import Random
from statistics import median
from time import monotonic

from crewtui.files.flights import write_flights
from crewtui.files.plans import plan_json
from crewtui.ui.dialogs.change_sheets import VersionSheet
from crewtui.ui.draw.theme import COLOURS, DARK
from crewtui.ui.launch import tune_interpreter
from crewtui.worker import Worker
from crewtui.workspace.edits import shifted
from models.domain.schedule import DAY
from tests.conftest import SHARED
from tests.ui.driver import driving
from tests.ui.terminal import Terminal

GERAD = SHARED / "profiles" / "gerad.toml"
AMERICAN = SHARED / "american"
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


def press_keys(app, seconds, word, legs):
    """At a typist's pace; each answer is known by what it draws. Every letter of `word` must narrow the list."""
    times = {"cursor": [], "scroll": [], "filter": []}

    def press(key, kind=None, sign=CURSOR):
        app.send(key)
        taken = app.expect(sign)
        if kind:
            times[kind].append(taken)
        while monotonic() < app.started + 0.15:
            app.read(0.02)

    end = monotonic() + seconds
    while monotonic() < end:
        for key in "jjjjk":
            press(key, "cursor")
        for key in ("\x1b[6~", "\x1b[6~", "\x1b[5~"):
            press(key, "scroll")
        press("/", sign="Keep the filter")
        for key in word:
            press(key, "filter", f" of {legs}")
        press("\x1b", sign="Retract")
    app.send("")
    while monotonic() < app.started + 1:
        app.read(0.1)
    print(f"  the solver was {'at work' if re.search('solving|proving', app.text) else 'idle'} at the end")
    times["all"] = [value for values in times.values() for value in values]
    for kind, values in times.items():
        print(f"  {kind}, {len(values)} keys, ms: {spread(values, 1000, 0)}")


def keys(options):
    arguments = [SHARED / "schedules" / "contest-month.csv", "--profile", SHARED / "profiles" / "short-haul.toml"]
    with Terminal(*arguments, "--base", "TGD", "--base", "HOM") as app:
        print(f"contest-month: first paint {app.expect('13,954 dated legs'):.2f} s")
        press_keys(app, options.key_seconds, "b855", "13,954")


def audited(app, folder, profile=GERAD):
    state, plan, flights = app.state, Path(folder, "plan.json"), Path(folder, "flights.csv")
    plan.write_text(json.dumps(plan_json(state.current_plan, state.schedule, state.profile)))
    write_flights(state.schedule, flights)
    audit = [sys.executable, SHARED / "tools" / "audit.py", plan, flights, profile]
    return subprocess.run(audit, capture_output=True).returncode == 0


def prepare(app, kind, chance):
    """Do all of an edit but its last key, and return that."""
    leg = chance.choice(app.state.schedule.legs)
    while leg.id in app.session.needs.ride_only or app.state.is_past(leg._replace(departure=leg.departure - 180)):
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
    before = app.session.outcome

    async def edit():
        started = monotonic()
        app.send(key)
        await app.wait(lambda: app.session.outcome is not before and app.session.run is None, patience=600)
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


@cache
def month_workspace(plan, freeze):
    """The folder is returned too, as it goes when nobody holds it."""
    if plan.suffix == ".crew":
        return plan, None
    folder = tempfile.TemporaryDirectory()
    work, flights = Path(folder.name, "737.crew"), sorted(AMERICAN.glob("*.csv"))
    command = [sys.executable, "-m", "crewtui", "solve", *flights, "--profile", AMERICAN / "737.toml", "--quiet"]
    subprocess.run([*command, "--from", plan, "--output", work, *(["--freeze", freeze] if freeze else [])])
    return work, folder


@contextmanager
def month_app(options):
    """As a planner finds it after a look at the screen: the solver's process has read the month."""
    (work, _), worker, started = month_workspace(options.plan, options.freeze), Worker(), monotonic()
    try:
        with driving(worker, work) as app:
            app.main_screen.documents.abandoned = True
            print(f"737: on screen after {monotonic() - started:.1f} s")
            gc.collect()
            tune_interpreter()
            print(f"  the first edit, made at once: {timed(app, prepare(app, 'retract', Random(-1))):.1f} s")
            yield app.press("u")
    finally:
        worker.close()


def month_repair(options, app):
    chance, results = Random(options.seed), {kind: [] for kind in ("retract", "add", "retime")}
    for kind in [*results] * options.month_edits:
        seconds = timed(app, prepare(app, kind, chance))
        results[kind].append((seconds, app.plan.seconds, app.session.changes.pairings))
    results["all edits"] = [row for rows in results.values() for row in rows]
    for kind, rows in results.items():
        seconds, solver, changed = zip(*rows, strict=True)
        print(f"  {kind}, s: {spread(seconds)}; in the solver: {spread(solver)}")
    print(f"  pairings changed: {spread(changed, digits=0)}; {len(app.plan.uncovered)} legs uncovered")


def month_gap(options, app):
    """The first proof starts from nothing, unless --plan is a solved workspace. The later ones start from it."""

    def wait_for_gap(event, started, most):
        def has_ended():
            return app.state.plan.gap is not None or not app.session.proving or monotonic() > started + most

        gap = app.until(has_ended, patience=most + 60).plan.gap
        print(f"  {'no gap' if gap is None else f'a gap of {gap:.2%}'} {monotonic() - started:.1f} s after {event}")
        return gap is not None

    chance = Random(options.seed + 1)
    if not wait_for_gap("opening", monotonic(), options.first_gap_seconds):
        return
    for kind in ("retract", "add", "retime"):
        key, started = prepare(app, kind, chance), monotonic()
        timed(app, key)
        if not wait_for_gap(f"the key to {kind} a leg", started, 45):
            return


def new_version(schedule, now, chance):
    """2% of the legs to come are changed: half are retimed, a quarter dropped and a quarter added a day later."""
    legs = dict(schedule.by_id)
    coming = [leg for leg in schedule.legs if now is None or leg.departure > now + 60]
    for count, leg in enumerate(chance.sample(coming, len(coming) // 50)):
        if count % 2:
            legs[leg.id] = shifted(leg, chance.choice([-1, 1]) * chance.randrange(5, 61, 5), schedule)
        elif count % 4:
            del legs[leg.id]
        else:
            legs[f"new{count}"] = shifted(leg, DAY, schedule)._replace(id=f"new{count}", flight=f"N{count}")
    return schedule.with_legs(legs.values())


def month_version(options, app):
    with tempfile.TemporaryDirectory() as folder:
        write_flights(new_version(app.state.timetable, app.state.now, Random(options.seed)), Path(folder, "v2.csv"))
        app.press("V").type(str(Path(folder, "v2.csv")))
        started = monotonic()
        app.press("enter").until(lambda: app.dialog)
        if not isinstance(app.dialog, VersionSheet):  # the preview, as the new times give an aircraft two legs at once
            app.press("enter").until(lambda: isinstance(app.dialog, VersionSheet))
        listed = monotonic() - started
        summary = re.search("New version: (.*?) *│", app.screen)[1]
        repaired = timed(app, "enter")
        print(f"  a new version, {summary}: in and repaired in {listed + repaired:.1f} s, listed after {listed:.1f} s")
        print(f"    {app.session.outcome.text}")
        print(f"    audit {'passed' if audited(app, folder, AMERICAN / '737.toml') else 'FAILED'}")


def month_keys(options):
    with Terminal(month_workspace(options.plan, options.freeze)[0]) as app:
        print(f"737: first paint {app.expect('dated legs', 300):.1f} s; keys while it improves:")
        legs = re.search(r"([\d,]+) dated legs", app.text)[1]
        app.send("i")
        app.expect("improving")
        press_keys(app, options.key_seconds / 2, "1226", legs)


IN_ONE_APP = {"month-gap": month_gap, "month-repair": month_repair, "month-version": month_version}


def month(options):
    if chosen := [part for name, part in IN_ONE_APP.items() if {name, "month"} & set(options.parts)]:
        with month_app(options) as app:
            for part in chosen:
                part(options, app)
    if {"month-keys", "month"} & set(options.parts):
        month_keys(options)


def main():
    parts = {part.__name__: part for part in (start, keys, repair, cold, month)}
    names = [*parts, *IN_ONE_APP, "month-keys"]
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.ArgumentDefaultsHelpFormatter)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(names)}; all if none is named")
    parser.add_argument("--runs", type=int, default=5, help="starts at each size, and repairs from cold")
    parser.add_argument(
        "--key-seconds", type=float, default=60, help="how long keys are pressed; half of it on the 737"
    )
    parser.add_argument("--schedules", nargs="+", default=["gerad-7", "gerad-1"], help="for the repairs")
    parser.add_argument("--edits", type=int, default=50, help="edits of each kind")
    parser.add_argument("--solve-seconds", type=float, default=120, help="at most, for the first solve and the restart")
    parser.add_argument("--improve-seconds", type=float, default=60, help="at most, for Improve")
    parser.add_argument("--seed", type=int, default=0, help="of the edits")
    parser.add_argument("--plan", type=Path, default=AMERICAN / "737.published.json", help="of the 737, or a workspace")
    parser.add_argument("--freeze", metavar="TIME", help="the time now in the 737 month, such as '2022-05-15 12:00'")
    parser.add_argument("--month-edits", type=int, default=20, help="edits of each kind in the 737 month")
    parser.add_argument("--first-gap-seconds", type=float, default=270, help="at most, for the 737's first proof")
    options = parser.parse_args()
    options.parts = options.parts or list(parts)
    if unknown := set(options.parts) - set(names):
        parser.error(f"there is no part {min(unknown)}")
    for name in dict.fromkeys(name.partition("-")[0] for name in options.parts):
        with tempfile.TemporaryDirectory() as folder:
            os.environ.update(XDG_STATE_HOME=folder, XDG_CONFIG_HOME=folder)
            parts[name](options)


if __name__ == "__main__":
    main()
