"""Repairs, through the solver's process and back: python -m tests.benchmarks.repairs [frozen] [edits] [gap]

`frozen` audits each of 100 edits of gerad-3 after a freeze in mid-month. `edits` times edits of the airline's own 737
plan, then more after a freeze, and a new version. `gap` solves until there is a bound, and times it after edits.
"""

import argparse
import json
import subprocess
import sys
import tempfile
from collections import Counter
from contextlib import closing
from pathlib import Path
from queue import SimpleQueue
from random import Random
from time import monotonic

from crewtui.files.flights import write_flights
from crewtui.files.plans import plan_json, read_plan
from crewtui.files.profiles import save_profile
from crewtui.ui.launch import tune_interpreter
from crewtui.worker import Died, Done, Failed, Proved, Solve, Worker
from tests.benchmarks.app import new_version, spread
from tests.benchmarks.cases import CASES, load
from tests.conftest import SHARED
from tests.models.month_of_edits import Watch, edited


class Desk:
    """A schedule and its plan, which the solver's process keeps in step."""

    def __init__(self, case):
        self.schedule, self.profile = load(CASES[case])
        self.plan, self.worker, self._heard = None, Worker(), SimpleQueue()
        self.worker.listener = lambda ticket, event: self._heard.put((ticket, event))
        tune_interpreter()

    def close(self):
        self.worker.close()

    def events(self):
        while True:
            ticket, event = self._heard.get()
            if isinstance(event, Failed | Died):
                raise RuntimeError(event)
            if ticket == self._ticket:
                yield event

    def solve(self, schedule=None, enough=lambda plan: False, **options):
        """Gives the seconds that it took."""
        self.schedule, self.started = schedule or self.schedule, monotonic()
        options = {"previous": self.plan, "freeze": self.plan and self.plan.freeze} | options
        self._ticket = self.worker.submit(Solve(self.schedule, self.profile, **options))
        for event in self.events():
            if isinstance(event, Done):
                break
            if event.plan and enough(event.plan):
                self.worker.stop()
        self.plan = event.result
        return monotonic() - self.started

    def freeze_in_mid_month(self):
        self.solve(freeze=sorted(leg.departure for leg in self.schedule.legs)[len(self.schedule) // 2])

    def passes_audit(self):
        with tempfile.TemporaryDirectory() as folder:
            plan, flights, rules = (Path(folder, name) for name in ("plan.json", "flights.csv", "rules.toml"))
            plan.write_text(json.dumps(plan_json(self.plan, self.schedule, self.profile)))
            write_flights(self.schedule, flights)
            save_profile(self.profile.flattened(), rules)
            audit = [sys.executable, SHARED / "tools" / "audit.py", plan, flights, rules]
            return subprocess.run(audit, capture_output=True).returncode == 0


def frozen(options):
    """An edit that strands a crew has no legal plan. It is listed, and then undone."""
    with closing(Desk("gerad-3")) as desk:
        desk.solve()
        desk.freeze_in_mid_month()
        watch, dice, faults, seconds = Watch(desk.schedule, desk.plan), Random(options.seed), Counter(), []
        crews = sum(one.departure < desk.plan.freeze < one.duties[-1][-1].departure for one in desk.plan.pairings)
        print(f"gerad-3: {len(desk.plan.pairings)} pairings, {crews} of them on their way at the freeze")
        for number in range(options.edits):
            before = desk.schedule
            seconds.append(desk.solve(edited(before, desk.plan, dice, number)))
            faults.update(watch.broken(desk.schedule, desk.plan))
            if stranded := desk.plan.stranded:
                print(f"  edit {number} strands {stranded[0].name}: {stranded[0].reason}")
                desk.solve(before)
                faults.update(watch.broken(desk.schedule, desk.plan))
            faults.update([] if desk.passes_audit() else ["the audit fails"])
        print(f"  {options.edits} edits, s: {spread(seconds)}; {len(desk.plan.uncovered)} legs uncovered at the end")
        print(f"  faults in the past, the names or the audit: {dict(faults) or 'none'}")


def edits(options):
    with closing(Desk("737")) as desk:
        dice, published = Random(options.seed), read_plan(SHARED / "american" / "737.published.json")
        print(f"737: the airline's plan is in after {desk.solve(previous=published):.1f} s")
        for first, when in ((0, "with no freeze"), (options.edits, "after a freeze in mid-month")):
            if first:
                desk.freeze_in_mid_month()
            seconds, changed = [], []
            for number in range(first, first + options.edits):
                names = set(desk.plan.names)
                seconds.append(desk.solve(edited(desk.schedule, desk.plan, dice, number), prove=True))
                changed.append(len(names.difference(desk.plan.names)))
            print(f"  {options.edits} edits {when}, s: {spread(seconds)}; pairings changed: {spread(changed, 1, 0)}")
            print(f"    {len(desk.plan.uncovered)} legs uncovered, {len(desk.plan.stranded)} crews stranded")
            schedule, plan = desk.schedule, desk.plan
            seconds = desk.solve(new_version(schedule, plan.freeze, dice))
            gone = set(plan.names).difference(desk.plan.names)
            print(
                f"  a new version: {seconds:.1f} s, {len(gone)} pairings changed,"
                f" cost {desk.plan.cost / plan.cost - 1:+.2%}, {len(desk.plan.uncovered)} legs uncovered,"
                f" {len(desk.plan.stranded)} crews stranded; audit {'passed' if desk.passes_audit() else 'FAILED'}"
            )
            desk.solve(schedule, previous=plan)


def gap(options):
    with closing(Desk(options.case)) as desk:
        seconds, dice = desk.solve(enough=lambda plan: plan.gap is not None and plan.gap < 0.03), Random(options.seed)
        print(f"{options.case}: a gap of {desk.plan.gap:.2%} after {seconds:.0f} s", flush=True)
        for number in range(7):
            if number == 3:
                what = "a freeze in mid-month"
                desk.solve(
                    freeze=sorted(leg.departure for leg in desk.schedule.legs)[len(desk.schedule) // 2], prove=True
                )
            else:
                what = ("a retraction", "an added leg", "a retimed leg")[(kind := number - (number > 3)) % 3]
                desk.solve(edited(desk.schedule, desk.plan, dice, kind), prove=True)
            bound = next(event.bound for event in desk.events() if isinstance(event, Proved))
            found = "no gap" if bound is None else f"a gap of {desk.plan.bounded_by(bound).gap:.2%}"
            print(f"  {found} {monotonic() - desk.started:.1f} s after {what}", flush=True)


def main():
    parts = {part.__name__: part for part in (frozen, edits, gap)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.ArgumentDefaultsHelpFormatter)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(parts)}; all if none is named")
    parser.add_argument("--edits", type=int, default=100, help="in a row")
    parser.add_argument("--case", default="737", choices=CASES, help="for the gap")
    parser.add_argument("--seed", type=int, default=0, help="of the edits")
    options = parser.parse_args()
    for name in options.parts or parts:
        parts[name](options)


if __name__ == "__main__":
    main()
