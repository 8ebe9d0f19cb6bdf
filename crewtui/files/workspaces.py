"""A workspace as one JSON file, with a line for each leg and each pairing so that it can be read and compared."""

import hashlib
import json
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from functools import lru_cache
from pathlib import Path
from typing import Any

from crewtui.files.disk import BACKUP_ENDING, PathLike, expanded, is_backup, is_file, read_bytes, write_atomically
from crewtui.files.encoding import decode
from crewtui.files.first_release import is_of_first_release
from crewtui.files.flights.options import is_column_name
from crewtui.files.flights.values.amounts import HIGHEST_FARE, MOST_PILOTS, WORST_REST_CLASS
from crewtui.files.plans import outline_from_json
from crewtui.files.profiles import BUNDLED, load_profile, profile_path
from crewtui.files.size_limits import require_solvable
from crewtui.text import moment_text
from crewtui.workspace import Review, SavedRules, State
from crewtui.workspace.locks import legal_locks
from models.domain.errors import InputError
from models.domain.plan import Outline, Outlines, Pairing, Plan, Stranded, Uncovered
from models.domain.schedule import DAY, HOUR, Clock, ColumnValue, Leg, Period, Schedule, clock_text, to_minute
from models.evaluate.check import check, on_schedule
from models.evaluate.listings import validate
from models.rules import Profile

FORMATS = (1, 2)  # 2 is written only for what 1 cannot hold, so that an earlier release opens all that it can
ENDING = ".crew"
KIND = "crewtui workspace"
LONGEST_LEG = 366 * DAY
HIGHEST_NUMBER = 10**30  # in a pairing's name
LINES_A_PAGE = 256
_NEXT_LINE = ",\n  "
_TYPES = {"number": float, "text": str}


def is_workspace(path: PathLike) -> bool:
    """By its ending, or by its first lines."""
    file = expanded(path)
    if file.suffix.lower() == ENDING:
        return True
    try:
        if not file.is_file():
            return False  # a pipe can be read only once
        with file.open("rb") as stream:
            return f'"{KIND}"'.encode() in stream.read(200)
    except (OSError, ValueError):
        return False


def saved_rules(name_or_path: str) -> SavedRules:
    """A profile with its origin. Neither a bundled one nor a backup has a file to be saved to."""
    path = profile_path(name_or_path)
    name = Path(path.stem).stem if is_backup(path) else path.stem
    return SavedRules(
        name, load_profile(name_or_path), None if path.parent == BUNDLED or is_backup(path) else path.resolve()
    )


def _json(data: Any) -> str:
    return json.dumps(data, ensure_ascii=False)


def _lines(items: Iterable[str]) -> str:
    return f"[\n  {body}\n ]" if (body := _NEXT_LINE.join(items)) else "[]"


def _leg_line(leg: Leg, period: Period) -> str:
    dated = period is Period.DATED
    row: dict[str, Any] = {"id": leg.id, "from": leg.origin, "to": leg.destination}
    row |= {"departure": moment_text(leg.departure, period) if dated else clock_text(leg.departure)}
    optional = {"day": 0 if dated else leg.departure // DAY, "duration": leg.duration, "flight": leg.flight}
    optional |= {"aircraft": leg.aircraft, "fleet": leg.fleet, "ride_only": leg.ride_only, "fare": float(leg.fare)}
    columns = {name: value if isinstance(value, str) else float(value) for name, value in leg.columns}
    optional |= {"pilots": leg.pilots, "rest_class": leg.rest_class, "columns": columns}
    return _json(row | {key: value for key, value in optional.items() if value})


class _LegLines:
    """Unsaved work is written after every edit, and few of its lines change. So their text is kept, by the page."""

    def __init__(self) -> None:
        self._pages: dict[int, tuple[Period, tuple[Leg, ...], str]] = {}

    def __call__(self, schedule: Schedule) -> str:
        period, pages = schedule.period, {}
        for start in range(0, len(schedule), LINES_A_PAGE):
            legs, page = schedule.legs[start : start + LINES_A_PAGE], self._pages.get(start)
            if page is None or page[:2] != (period, legs):
                page = period, legs, _NEXT_LINE.join([_leg_line(leg, period) for leg in legs])
            pages[start] = page
        self._pages = pages
        return _lines(text for _, _, text in pages.values())


_leg_lines = _LegLines()


def _pairing_json(pairing: Pairing | Outline, period: Period, name: str) -> dict[str, Any]:
    outline = pairing.outline(period) if isinstance(pairing, Pairing) else pairing
    legs = (
        [{key: value for key, value in leg._asdict().items() if value or key == "id"} for leg in duty]
        for duty in outline.duties
    )
    return ({"name": name} if name else {}) | {"base": outline.base, "duties": [{"legs": duty} for duty in legs]}


@lru_cache(maxsize=32_768)
def _pairing_line(pairing: Pairing | Outline, period: Period, name: str = "") -> str:
    return _json(_pairing_json(pairing, period, name))


def _question(state: State) -> dict[str, str]:
    """The JSON members that define the problem to solve."""
    timetable, period = state.timetable, state.timetable.period
    types = {name: "text" if kind is str else "number" for name, kind in timetable.columns.items()}
    return {
        "period": _json(period.value),
        "rules": _json(state.profile.to_table()),
        "clocks": _json(dict(sorted(timetable.clocks.items()))),
        **({"columns": _json(types)} if types else {}),
        "legs": _leg_lines(timetable),
        "retracted": _json(sorted(state.retracted)),
        "locked": _lines(_pairing_line(outline, period) for outline in state.locked),
        "forbidden": _lines(_pairing_line(outline, period) for outline in state.forbidden),
        **({} if state.now is None else {"now": _json(moment_text(state.now, Period.DATED))}),
    }


def _fingerprint(question: Mapping[str, str], bound: float | None, pairings: str) -> str:
    """Ties a bound to what it was proved for, as the file may be edited by hand. The `pairings` hold the past."""
    question = {**question, "pairings": pairings} if "now" in question else question
    rules = json.dumps(json.loads(question["rules"]), sort_keys=True)  # a later release may reorder the keys
    digest = hashlib.sha256()
    for text in (*{**question, "rules": rules}.values(), repr(None if bound is None else float(bound))):
        digest.update(text.encode(errors="replace"))
    return digest.hexdigest()[:16]


def _format(state: State) -> int:
    if state.now is not None:
        return 2
    has_old_legs = not state.timetable.columns and not any(any(leg[8:]) for leg in state.timetable.legs)
    return 1 if has_old_legs and all(map(is_of_first_release, (state.profile, state.saved_rules.profile))) else 2


def _named_pairings(state: State) -> dict[str, str]:
    period, members = state.timetable.period, {"last_number": _json(state.last_number)} if state.last_number else {}
    if (shown := state.review or state.plan) is None:
        return members
    named = zip(state.previous or (), shown.names, strict=True)
    members["pairings"] = _lines(_pairing_line(pairing, period, name) for pairing, name in named)
    if isinstance(shown, Plan) and shown.stranded:
        crews = (_pairing_json(crew.flown, period, crew.name) | {"reason": crew.reason} for crew in shown.stranded)
        members["stranded"] = _lines(map(_json, crews))
    return members


def workspace_text(state: State, origin: Mapping[str, Any] | None = None) -> str:
    saved, question = state.saved_rules, _question(state)
    members = {"kind": _json(KIND), "format": _json(_format(state))} | ({"origin": _json(origin)} if origin else {})
    members["profile"] = _json(
        {"name": saved.name, "path": saved.path and str(saved.path), "rules": saved.profile.to_table()}
    )
    members |= question | {"solve_due": _json(state.stale)}
    members |= _named_pairings(state)
    if plan := state.current_plan:
        result: dict[str, Any] = {"bases": plan.bases, "engine": plan.engine, "ending": plan.ending}
        result["duty_count"] = plan.duty_count
        result |= {
            "lower_bound": plan.lower_bound,
            "fingerprint": _fingerprint(question, plan.lower_bound, members["pairings"]),
        }
        result |= {"prices": plan.prices} if plan.prices else {}
        members["result"] = _json(result)
        members["uncovered"] = _lines(_json(leg._asdict()) for leg in plan.uncovered)
    return "{\n" + ",\n".join(f' "{key}": {value}' for key, value in members.items()) + "\n}\n"


def write_workspace(state: State, path: PathLike) -> str:
    """Keeps a backup, and returns the new file's fingerprint."""
    return write_atomically(path, workspace_text(state), backup=True)


def _damage(error: json.JSONDecodeError, path: PathLike) -> str:
    """A whole sentence, as some of the parser's own end in "at", and where the last good version may be."""
    rest = error.doc[error.pos :].rstrip()
    if not error.doc.strip():
        cause = "it is empty"
    elif error.msg.startswith("Unterminated") or not ("\n" in rest or rest.endswith("}")):
        cause = "it breaks off before its end"
    else:
        cause = f"{error.msg[:1].lower()}{error.msg[1:].removesuffix(' at')} at column {error.colno}"
    backup = f"{path}{BACKUP_ENDING}"
    return cause + (f"; the version before it is in {backup}" if is_file(expanded(backup)) else "")


def read_workspace(path: PathLike, *, to_solve: bool = False) -> State:
    """The plan is checked anew. One with faults comes back under review, to be repaired.

    With `to_solve`, more legs than can be solved are refused before any is parsed.
    """
    text = decode(read_bytes(path), str(path)).text
    try:
        data = json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(f"{path}, line {error.lineno}: this workspace is damaged: {_damage(error, path)}") from None
    except (ValueError, RecursionError):
        raise InputError(
            f"{path}: this workspace is damaged: it is nested too deeply, or a number is too long"
        ) from None
    if to_solve and isinstance(data, dict):
        legs, retracted = (len(rows) if isinstance(rows := data.get(key), list) else 0 for key in ("legs", "retracted"))
        require_solvable(legs - retracted, str(path))
    try:
        return _state(data)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


_WANTED = {str: "text", int: "a whole number", list: "a list", dict: "an object", bool: "true or false"}


def _get(data: Any, key: str, kind: type, default: Any = None, place: str = "") -> Any:
    value = data.get(key) if isinstance(data, dict) else None
    if value is None and default is not None:
        return default
    if type(value) is not kind:
        raise InputError(f'{place}"{key}" ' + ("is missing" if value is None else f"should be {_WANTED[kind]}"))
    return value


def _amount(row: Any, key: str, most: int, place: str, *, whole: bool = True) -> Any:
    value = row.get(key) or 0
    if type(value) not in (int, int if whole else float) or not 0 <= value <= most:
        raise InputError(f'{place}"{key}" should be a {"whole " * whole}number from 0 to {most:,}')
    return value


def _own_cells(row: Any, types: Mapping[str, type], place: str) -> tuple[tuple[str, ColumnValue], ...]:
    cells = sorted(_get(row, "columns", dict, {}, place).items())
    for name, value in cells:
        is_number = type(value) in (int, float) and abs(value) < 1e300
        if name not in types:
            raise InputError(f'{place}{name!r} is not among the workspace\'s "columns"')
        if not (is_number or (type(value) is str and types[name] is str)):
            raise InputError(f'{place}"{name}" should be {"text" if types[name] is str else "a number"}')
    return tuple((name, value if type(value) is str else float(value)) for name, value in cells if value != "")


def _column_types(data: Any) -> dict[str, type]:
    named = _get(data, "columns", dict, {})
    if bad := [name for name, kind in named.items() if not is_column_name(name) or kind not in tuple(_TYPES)]:
        raise InputError(f'"columns": {bad[0]!r} should be a plain name, with "number" or "text"')
    return {name: _TYPES[kind] for name, kind in named.items()}


def _leg(row: Any, period: Period, types: Mapping[str, type], place: str) -> Leg:
    name, origin, destination, time = (_get(row, key, str, None, place) for key in ("id", "from", "to", "departure"))
    day, duration = _get(row, "day", int, 0, place), _get(row, "duration", int, None, place)
    try:
        if period is Period.DATED and re.fullmatch(r"\d{4}-\d\d-\d\d \d\d:\d\d", time):
            departure = to_minute(datetime.fromisoformat(time))
        elif period.minutes and abs(day) < 10 and re.fullmatch(r"([01]\d|2[0-3]):[0-5]\d", time):
            departure = day * DAY + int(time[:2]) * HOUR + int(time[3:])
        else:
            raise ValueError
    except ValueError:
        raise InputError(f"{place}{time!r} is no departure of a {period} schedule") from None
    if not (name and origin and destination and 0 < duration <= LONGEST_LEG):
        raise InputError(f"{place}it needs an id, two airports and a duration of a minute to a year")
    flight, aircraft, fleet = (_get(row, key, str, "", place) for key in ("flight", "aircraft", "fleet"))
    return Leg(
        *(name, origin, destination, departure, departure + duration, flight, aircraft, fleet),
        ride_only=_get(row, "ride_only", bool, False, place),
        fare=_amount(row, "fare", HIGHEST_FARE, place, whole=False),
        pilots=_amount(row, "pilots", MOST_PILOTS, place),
        rest_class=_amount(row, "rest_class", WORST_REST_CLASS, place),
        columns=_own_cells(row, types, place) if "columns" in row else (),
    )


def _clock(airport: str, data: Any) -> Clock:
    match data:
        case [int(offset), list(changes)] if abs(offset) <= DAY:
            pairs = [pair for pair in changes if isinstance(pair, list) and list(map(type, pair)) == [int, int]]
            if pairs == changes and all(abs(later) <= DAY for _, later in pairs):
                return Clock(offset, tuple((start, later) for start, later in pairs))
    raise InputError(f'"clocks": {airport} should be [offset, [[minute, offset], …]]')


def _outlines(data: Any, key: str) -> tuple[Outline, ...]:
    return tuple(
        outline_from_json(row, f"{key} {n}").named(_get(row, "name", str, "", f"{key} {n}: "))
        for n, row in enumerate(_get(data, key, list, []), 1)
    )


def _now(data: Any, period: Period) -> int | None:
    if not (text := _get(data, "now", str, "")):
        return None
    with suppress(ValueError):
        if period is Period.DATED and re.fullmatch(r"[12]\d{3}-\d\d-\d\d \d\d:\d\d", text):
            return to_minute(datetime.fromisoformat(text))
    raise InputError('"now" should be a time such as 2027-03-15 06:00, and needs a dated schedule')


def _state(data: Any) -> State:
    if not isinstance(data, dict) or data.get("kind") != KIND:
        raise InputError("this is not a crewtui workspace")
    if (version := _get(data, "format", int)) not in FORMATS:
        raise InputError(f"format: this release reads formats {FORMATS[0]} to {FORMATS[-1]}, not {version}")
    if _get(data, "period", str) not in tuple(Period):
        raise InputError(f'"period" should be one of {", ".join(Period)}')
    period, types = Period(data["period"]), _column_types(data)
    legs = tuple(_leg(row, period, types, f"leg {n}: ") for n, row in enumerate(_get(data, "legs", list), 1))
    clocks = {airport: _clock(airport, clock) for airport, clock in _get(data, "clocks", dict, {}).items()}
    timetable = Schedule(legs, period, clocks, types)
    retracted = _get(data, "retracted", list, [])
    if unknown := [name for name in retracted if type(name) is not str or name not in timetable.by_id]:
        raise InputError(f'"retracted": no leg has the id {unknown[0]}')
    source = _get(data, "profile", dict, {})
    path = _get(source, "path", str, "")
    saved = SavedRules(
        _get(source, "name", str, "rules"),
        Profile.from_table(_get(source, "rules", dict, {})),
        Path(path) if path else None,
    )
    locked, forbidden = _outlines(data, "locked"), _outlines(data, "forbidden")
    if any(not outline.duties or not all(outline.duties) for outline in (*locked, *forbidden)):
        raise InputError("a locked or forbidden pairing has no duty, or a duty without legs")
    profile = Profile.from_table(_get(data, "rules", dict))
    validate(timetable, profile)
    state = State(timetable, profile, saved, frozenset(retracted), locked, forbidden)
    state = replace(state, now=_now(data, period), spent_number=_amount(data, "last_number", HIGHEST_NUMBER, ""))
    state = replace(state, stale=_get(data, "solve_due", bool, False) or legal_locks(state)[0] != locked)
    return _with_plan(state, data) if "pairings" in data else state


def _with_plan(state: State, data: Any) -> State:
    outlines, result = _outlines(data, "pairings"), _get(data, "result", dict, {})
    away, rows = _outlines(data, "stranded"), _get(data, "stranded", list, [])
    flown = [on_schedule(outline, state.schedule) for outline in away]
    report = check(outlines, state.schedule, state.profile, freeze=state.now)
    if report.faults or not result or None in flown:
        crews = Outlines(outlines + away, state.spent_number)
        report = check(crews, state.schedule, state.profile, freeze=state.now) if away else report
        return replace(state, review=Review("saved plan", crews, report))
    stranded = zip(away, filter(None, flown), rows, strict=True)
    bound = result.get("lower_bound")
    bound = bound if isinstance(bound, int | float) and abs(bound) < 1e300 else None
    named = () if state.now is None else (_pairing_line(one, state.timetable.period, one.name) for one in outlines)
    untouched = result.get("fingerprint") == _fingerprint(_question(state), bound, _lines(named))
    bound = bound if untouched else None
    reasons = {_get(row, "id", str): _get(row, "reason", str) for row in _get(data, "uncovered", list, [])}
    plan = Plan(
        period=state.timetable.period,
        bases=tuple(map(str, _get(result, "bases", list, []))),
        pairings=tuple(filter(None, report.pairings)),
        costs=report.costs,
        uncovered=tuple(Uncovered(leg, reasons.get(leg, "the saved plan leaves it")) for leg in report.uncovered),
        objective=report.objective,
        crew_days=report.crew_days,
        lower_bound=bound,
        status="optimal" if bound == report.objective else "feasible",
        engine=_get(result, "engine", str, ""),
        duty_count=_get(result, "duty_count", int, 0) or None,
        ending=_get(result, "ending", str, ""),
        names=tuple(outline.name for outline in outlines),
        last_number=state.spent_number,
        freeze=state.now,
        prices=_get(result, "prices", str, ""),
        stranded=tuple(Stranded(outline.name, one, _get(row, "reason", str)) for outline, one, row in stranded),
    )
    return replace(state, plan=plan, stale=state.stale or not untouched)
