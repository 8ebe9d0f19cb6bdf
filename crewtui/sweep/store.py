"""Each scenario's plan, saved as it arrives under a digest of all that it depends on."""

import json
from collections import namedtuple
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from time import time
from typing import Any

import crewtui
from crewtui.files.disk import state_dir, write_atomically
from crewtui.files.first_release import is_of_first_release
from crewtui.files.plans import outline_json, outlines_from_json
from crewtui.sweep.scenarios import Scenario, Sweep
from crewtui.sweep.sharing import with_pairings
from models.domain.plan import ROUNDING, Plan
from models.evaluate.check import check

FORMAT = 1
KEPT_SECONDS = 30 * 24 * 3600
# A leg as format 1 put it into the digest. Its later fields count only where they can change the plan.
_BareLeg = namedtuple("Leg", "id origin destination departure arrival flight aircraft fleet")  # type: ignore[name-match]


class Store:
    def __init__(self, sweep: Sweep) -> None:
        self.sweep, self.folder = sweep, state_dir() / "sweeps"
        schedule = sweep.schedule
        flights = (
            tuple(_BareLeg(*leg[:8]) for leg in schedule.legs),
            schedule.period.value,
            sorted(schedule.clocks.items()),
        )
        solving = (sweep.time_limit, sweep.seed, sweep.engine, sorted(sweep.locked), sorted(sweep.forbidden))
        self._shared = sha256(ascii((crewtui.__version__, flights, solving)).encode()).hexdigest()
        self._further = sha256(ascii([leg[8:] for leg in schedule.legs]).encode()).hexdigest()
        self._has_rides = any(leg.ride_only or leg.fare for leg in schedule.legs)

    def path(self, scenario: Scenario) -> Path:
        further = (self._further,) if self._has_rides or not is_of_first_release(scenario.profile) else ()
        digest = sha256(ascii((self._shared, scenario.profile.values, *further)).encode()).hexdigest()
        return self.folder / f"{digest[:32]}.json"

    def save(self, scenario: Scenario, plan: Plan) -> None:
        data = {
            "format": FORMAT,
            **{
                name: getattr(plan, name)
                for name in ("bases", "lower_bound", "engine", "seconds", "duty_count", "ending")
            },
            "reasons": dict(plan.uncovered),
            "pairings": [outline_json(outline) for outline in plan.outlines],
        }
        write_atomically(self.path(scenario), json.dumps(data))

    def load(self, scenario: Scenario) -> Plan | None:
        """The saved plan, checked and priced afresh. One that is missing or damaged is simply solved again."""
        with suppress(OSError, ValueError, TypeError, KeyError):
            data = json.loads(self.path(scenario).read_bytes())
            if data["format"] == FORMAT:
                return self._plan(data, scenario)
        return None

    def _plan(self, data: dict[str, Any], scenario: Scenario) -> Plan | None:
        schedule = self.sweep.schedule
        report = check(outlines_from_json(data), schedule, scenario.profile)
        bound = None if data["lower_bound"] is None else float(data["lower_bound"])
        if report.faults or (bound or 0) > report.objective + ROUNDING:
            return None
        empty = Plan(
            schedule.period,
            tuple(data["bases"]),
            pairings=(),
            costs=(),
            uncovered=(),
            objective=0,
            crew_days=0,
            lower_bound=bound,
            engine=str(data["engine"]),
            seconds=float(data["seconds"]),
            duty_count=data["duty_count"],
            ending=str(data["ending"]),
        )
        return with_pairings(empty, report, dict(data["reasons"]))

    def forget_old(self) -> None:
        with suppress(OSError):
            for file in self.folder.glob("*.json"):
                if time() - file.stat().st_mtime > KEPT_SECONDS:
                    file.unlink()
