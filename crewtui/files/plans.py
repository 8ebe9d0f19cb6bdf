"""Plans as JSON, and reading them back from JSON or from the CSV export."""

import json
from collections.abc import Mapping
from typing import Any

from crewtui.files.cells import unguarded
from crewtui.files.disk import PathLike, read_bytes
from crewtui.files.encoding import decode
from crewtui.text import stamp
from crewtui.workspace.bill import Bill
from crewtui.workspace.needs import Needs
from models.domain.errors import InputError
from models.domain.plan import NamedLeg, Outline, Pairing, Plan, Segment
from models.domain.schedule import Schedule
from models.evaluate.check import judge
from models.rules import Profile

FORMAT = 1
MOST_REPEATS = 100_000


def number(value: float) -> float:
    """A figure without the noise of float sums, and whole where it is whole."""
    rounded = round(float(value), 6)
    return int(rounded) if rounded.is_integer() else rounded


def plan_json(plan: Plan, schedule: Schedule, profile: Profile) -> dict[str, Any]:
    objective, bill = number(plan.objective), Bill.of(plan.pairings, schedule, profile)
    return {
        "format": FORMAT,
        "period": plan.period.value,
        "status": plan.status,
        "engine": plan.engine,
        "seconds": round(plan.seconds, 3),
        "cost": number(plan.cost),
        "objective": objective,
        "lower_bound": None if plan.lower_bound is None else min(number(plan.lower_bound), objective),
        "gap": plan.gap,
        "crew_days": plan.crew_days,
        "bases": list(plan.bases),
        "legs": len(schedule),
        "legs_to_cover": Needs.of(schedule, profile).to_cover(),
        **bill_json(bill),
        "duty_count": plan.duty_count,
        "ending": plan.ending,
        "pairings": [pairing_json(pairing, schedule, profile) for pairing in plan.pairings],
        "uncovered": [{"id": leg.id, "reason": leg.reason} for leg in plan.uncovered],
    }


def bill_json(bill: Bill) -> dict[str, Any]:
    quotas = [
        {"key": use.key, "name": label, "used": number(use.used), "limit": number(use.limit), "floor": use.is_floor}
        | {"day": use.day or None, "beyond": number(use.beyond), "charge": number(use.charge)}
        for label, use in bill.quotas
    ]
    items = {item.key: number(item.cost) for item in bill.items}
    return {"items": items, "quota_charge": number(bill.quota_charge), "quotas": quotas}


def pairing_json(pairing: Pairing, schedule: Schedule, profile: Profile) -> dict[str, Any]:
    verdict = judge(pairing, schedule, profile)
    return {
        "base": pairing.base,
        "cost": number(verdict.pay.cost),
        "credit": number(verdict.pay.credit),
        "days": verdict.days,
        "items": {item.key: number(item.cost) for item in verdict.pay.items if item.cost},
        "duties": [
            {"credit": number(credit), "legs": [_segment_json(segment, schedule) for segment in duty]}
            for duty, credit in zip(pairing.duties, verdict.pay.duty_credits, strict=True)
        ],
    }


def _segment_json(segment: Segment, schedule: Schedule) -> dict[str, Any]:
    leg = segment.leg
    return {
        "id": leg.id,
        "repeat": segment.shift // (schedule.period.minutes or 1),
        "deadhead": segment.deadhead,
        "flight": leg.flight or leg.id,
        "from": leg.origin,
        "to": leg.destination,
        "departure": stamp(segment.departure, leg.origin, schedule),
        "arrival": stamp(segment.arrival, leg.destination, schedule),
    }


def json_text(data: Any) -> str:
    """JSON in plain ASCII, which any terminal and any reader takes."""
    return json.dumps(data, indent=1) + "\n"


def outline_json(outline: Outline) -> dict[str, Any]:
    return {"base": outline.base, "duties": [{"legs": [entry._asdict() for entry in duty]} for duty in outline.duties]}


def _member(data: Any, key: str, kinds: tuple[type, ...], wanted: str, place: str, default: Any = None) -> Any:
    if not isinstance(data, Mapping):
        raise InputError(f'{place}: this should be an object with "{key}"')
    if (value := default if data.get(key) is None else data[key]) is None:
        raise InputError(f'{place}: "{key}" is missing')
    if type(value) not in kinds:
        raise InputError(f'{place}: "{key}" should be {wanted}, not {repr(value)[:40]}')
    return value


def _entry(data: Any, place: str) -> NamedLeg:
    repeat = _member(data, "repeat", (int, float), "a whole number", place, 0)
    if not abs(repeat) <= MOST_REPEATS or repeat != int(repeat):
        raise InputError(f'{place}: "repeat" should be a whole number up to {MOST_REPEATS:,}')
    deadhead = _member(data, "deadhead", (bool, int), "true or false", place, False)
    return NamedLeg(str(_member(data, "id", (str, int), "text", place)), int(repeat), bool(deadhead))


def outline_from_json(data: Any, place: str = "pairing") -> Outline:
    duties = []
    for count, duty in enumerate(_member(data, "duties", (list, tuple), "a list", place), 1):
        legs = _member(duty, "legs", (list, tuple), "a list", f"{place}, duty {count}")
        duties.append(tuple(_entry(leg, f"{place}, duty {count}, leg {n}") for n, leg in enumerate(legs, 1)))
    return Outline(_member(data, "base", (str,), "an airport", place).strip().upper(), tuple(duties))


def outlines_from_json(data: Any, name: str = "plan") -> tuple[Outline, ...]:
    """The pairings of a whole plan's JSON."""
    if (version := _member(data, "format", (int,), "a whole number", name, FORMAT)) != FORMAT:
        raise InputError(f"{name}: format: this release reads format {FORMAT}, not {version}")
    pairings = _member(data, "pairings", (list, tuple), "a list", name)
    return tuple(outline_from_json(pairing, f"{name}: pairing {count}") for count, pairing in enumerate(pairings, 1))


def read_plan(path: PathLike) -> tuple[Outline, ...]:
    """The pairings of a plan's JSON file or CSV export."""
    text = decode(read_bytes(path), str(path)).text
    if not text.lstrip().startswith(("{", "[")):
        return _outlines_from_csv(text, str(path))
    try:
        data = json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(f"{path}, line {error.lineno}: this is not valid JSON: {error.msg}") from None
    except (ValueError, RecursionError):
        raise InputError(f"{path}: the JSON is nested too deeply, or a number in it is too long") from None
    return outlines_from_json(data, str(path))


_TRUTHS = {"": False, "no": False, "false": False, "0": False, "yes": True, "true": True, "1": True}
_NEEDED = ("pairing", "base", "duty", "id")


def _outlines_from_csv(text: str, name: str) -> tuple[Outline, ...]:
    from crewtui.files.flights.formats.grid import split_text

    rows = iter(split_text(text, name).rows)
    for _, cells in rows:
        if set(header := [cell.lower() for cell in cells]) >= set(_NEEDED):
            break
    else:
        raise InputError(f"{name}: this is no plan: it is neither JSON nor CSV with the columns {', '.join(_NEEDED)}")
    bases: dict[str, str] = {}
    pairings: dict[str, dict[int, list[tuple[int, NamedLeg]]]] = {}
    for line, cells in rows:
        row, place = dict(zip(header, map(unguarded, cells), strict=False)), f"{name}, line {line}"
        if not row.get("pairing") and not row.get("duty"):
            continue  # an uncovered leg
        if empty := [column for column in _NEEDED if not row.get(column)]:
            raise InputError(f"{place}: {empty[0]} is empty")
        if (deadhead := _TRUTHS.get(row.get("deadhead", "").lower())) is None:
            raise InputError(f"{place}: deadhead should be yes or no, not {row['deadhead']!r}")
        if bases.setdefault(row["pairing"], row["base"].upper()) != row["base"].upper():
            raise InputError(f"{place}: pairing {row['pairing']} has two bases")
        duty = pairings.setdefault(row["pairing"], {}).setdefault(_whole(row, "duty", place), [])
        duty.append((_whole(row, "leg", place), NamedLeg(row["id"], _whole(row, "repeat", place), deadhead)))
    return tuple(Outline(bases[label], _in_order(duties)) for label, duties in pairings.items())


def _in_order(duties: dict[int, list[tuple[int, NamedLeg]]]) -> tuple[tuple[NamedLeg, ...], ...]:
    """By the numbers of duties and legs, as the rows may have been sorted in a spreadsheet."""
    return tuple(tuple(entry for _, entry in sorted(duties[n], key=lambda leg: leg[0])) for n in sorted(duties))


def _whole(row: dict[str, str], column: str, place: str) -> int:
    try:
        if abs(value := int(row.get(column) or 0)) <= MOST_REPEATS:
            return value
    except ValueError:
        pass
    raise InputError(f"{place}: {column} should be a whole number up to {MOST_REPEATS:,}, not {row[column]!r}")
