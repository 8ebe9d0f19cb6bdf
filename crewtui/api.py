"""The Python API. Use it through `crewtui`, which loads it on demand."""

import os
import warnings
from collections.abc import Callable, Iterable, Mapping
from datetime import date
from pathlib import Path
from typing import Any, Literal

import models.solve as solver
from crewtui.files import exports, flights, plans, profiles
from crewtui.files.disk import PathLike
from crewtui.files.stored_plan import freeze_of, matched
from crewtui.namespace import own_models
from models.domain.errors import InputError
from models.domain.plan import Outline, Pairing, Plan, Segment
from models.domain.progress import Progress
from models.domain.schedule import Leg, Period, Schedule
from models.evaluate.check import Fault, Report
from models.evaluate.check import check as check_pairings
from models.evaluate.moments import parse_freeze
from models.rules import Profile

__all__ = [
    "Fault",
    "InputError",
    "InputWarning",
    "Leg",
    "Pairing",
    "Period",
    "Plan",
    "Profile",
    "Progress",
    "Report",
    "Schedule",
    "Segment",
    "check",
    "export",
    "load_profile",
    "plan_json",
    "read_flights",
    "solve",
]

Flights = Schedule | PathLike
Rules = Profile | PathLike
AnyPlan = Plan | Mapping[str, Any] | PathLike | Iterable[Pairing | Outline]


class InputWarning(UserWarning):
    """A file was read, but something in it looks wrong."""


def read_flights(
    *sources: PathLike | Iterable[PathLike],
    rides: PathLike | Iterable[PathLike] = (),
    times: Literal["local", "utc"] | None = None,
    columns: Mapping[str, str] | None = None,
    date_order: Literal["dmy", "mdy", "ymd"] | None = None,
    dates: str | tuple[date, date] | None = None,
    fleets: str | Iterable[str] = (),
    zones: Mapping[str, str] | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    duration_unit: Literal["minutes", "hours", "h.mm", "hhmm"] | None = None,
    skip_bad_rows: bool = False,
    repeats: Literal["daily", "weekly"] | None = None,
    layout: str | None = None,
    save_layout: str | None = None,
) -> Schedule:
    """The schedule in these files or samples, appended. The legs of `rides` are all ride-only.

    The other keywords are the command line's reading options; `repeats` is `--as`.
    """
    with own_models():
        options = flights.ReadOptions(
            times=times,
            columns=tuple((columns or {}).items()),
            date_order=date_order,
            dates=flights.parse_dates(dates) if isinstance(dates, str) else dates,
            fleets=(fleets,) if isinstance(fleets, str) else tuple(fleets),
            zones=tuple((zones or {}).items()),
            sheet=sheet,
            encoding=encoding,
            duration_unit=duration_unit,
            skip_bad_rows=skip_bad_rows,
            repeats=repeats,
            layout=layout,
            save_layout=save_layout,
        )
        paths = [path for given in sources for path in ([given] if isinstance(given, str | os.PathLike) else given)]
        imported = flights.read(paths, options, rides=rides)
    # There are no notes here, and a layout that was found by its headers must not act unseen.
    found = [note for note in imported.notes if ": read with the layout " in note] if layout is None else []
    for warning in (*found, *imported.warnings):
        warnings.warn(warning, InputWarning, stacklevel=2)
    return imported.schedule


def load_profile(name_or_path: PathLike = "standard", settings: Mapping[str, Any] | None = None) -> Profile:
    """A bundled profile, one of the user's own, or a TOML file. `settings` change keys; None lifts a limit."""
    with own_models():
        profile = profiles.load_profile(name_or_path)
        for key, value in (settings or {}).items():
            profile = profile.with_text(key, value) if isinstance(value, str) else profile.with_value(key, value)
        return profile


def solve(
    schedule: Flights,
    profile: Rules = "standard",
    *,
    engine: solver.Engine = "auto",
    time_limit: float | None = None,
    seed: int = 0,
    previous: AnyPlan | None = None,
    improve: bool = False,
    locked: AnyPlan = (),
    forbidden: AnyPlan = (),
    freeze: str | None = None,
    progress: Callable[[Progress], None] | None = None,
    stop: Callable[[], bool] | None = None,
    workers: int | None = None,
) -> Plan:
    """The cheapest legal plan found within `time_limit` seconds, or before `stop()` turns true.

    With `previous`, that plan is repaired, changing little; with `improve` too, the search goes on from there.
    The plan keeps the `locked` pairings and has none of the `forbidden` ones. `progress` and `stop` may be called
    from other threads. `workers` is the number of threads, by default one for each core. `freeze` is the time now, as
    `--freeze` takes it; without it, that of `previous` holds, and "none" lifts that.
    """
    with own_models():
        schedule, profile = _schedule(schedule), _profile(profile)
        earlier = None if previous is None else _pairings(previous, schedule)
        return solver.solve(
            schedule,
            profile,
            engine=engine,
            time_limit=time_limit,
            seed=seed,
            previous=earlier,
            improve=improve,
            locked=_pairings(locked, schedule),
            forbidden=_pairings(forbidden, schedule),
            freeze=_freeze(freeze, earlier, schedule, profile),
            progress=progress,
            stop=stop,
            workers=workers,
        )


def check(plan: AnyPlan, schedule: Flights, profile: Rules = "standard") -> Report:
    """The rules that a plan breaks, and its price. The plan is a `Plan`, its JSON as a dict, or a file."""
    with own_models():
        schedule, profile = _schedule(schedule), _profile(profile)
        pairings = _pairings(plan, schedule)
        return check_pairings(pairings, schedule, profile, freeze=freeze_of(pairings, schedule, profile))


def plan_json(plan: Plan, schedule: Flights, profile: Rules = "standard") -> dict[str, Any]:
    """What `crewtui solve --json` prints."""
    with own_models():
        return plans.plan_json(plan, _schedule(schedule), _profile(profile), schedule_name=_name(schedule))


def export(
    plan: Plan, schedule: Flights, profile: Rules, path: PathLike, *, schedule_name: str = "", profile_name: str = ""
) -> None:
    """Write the plan as .json, .csv, .xlsx, .txt or .html. Without names, it names the files that were given."""
    with own_models():
        name = schedule_name or _name(schedule)
        exports.export(
            plan, _schedule(schedule), _profile(profile), path, schedule_name=name, profile_name=profile_name
        )


def _freeze(text: str | None, previous: solver.Pairings | None, schedule: Schedule, profile: Profile) -> int | None:
    if text is None:
        return previous.freeze if isinstance(previous, Plan) else freeze_of(previous, schedule, profile)
    if text.strip().lower() == "none":
        return None
    if previous is None:
        raise InputError("freeze: this needs the plan that has been flown, as `previous`")
    return parse_freeze(text, schedule, profile)


def _name(given: Flights) -> str:
    """A schedule that has been read no longer knows its files."""
    return Path(given).name if isinstance(given, str | os.PathLike) else ""


def _schedule(given: Flights) -> Schedule:
    return given if isinstance(given, Schedule) else read_flights(given)


def _profile(given: Rules) -> Profile:
    return given if isinstance(given, Profile) else load_profile(given)


def _pairings(given: AnyPlan, schedule: Schedule) -> solver.Pairings:
    if isinstance(given, str | os.PathLike):
        return matched(plans.read_plan(given), schedule)
    return matched(plans.outlines_from_json(given), schedule) if isinstance(given, Mapping) else given
