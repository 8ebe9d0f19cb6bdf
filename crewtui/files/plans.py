"""Plans as JSON, and reading them back from JSON or from the CSV export."""

import json
from collections.abc import Mapping
from typing import Any

from crewtui.files.disk import PathLike, read_bytes
from crewtui.files.encoding import decode
from crewtui.files.plan_rows import LAST_NUMBER, MOST_REPEATS, plan_from_csv
from crewtui.files.stored_plan import StoredPlan
from crewtui.text import stamp
from crewtui.workspace.bill import Bill
from crewtui.workspace.needs import Needs
from crewtui.workspace.report.heading import Heading
from models.domain.errors import InputError
from models.domain.plan import NamedLeg, Outline, Pairing, Plan, Segment, Stranded
from models.domain.schedule import Schedule
from models.evaluate.check import judge
from models.evaluate.listings import USUAL_PILOTS, listings_for
from models.rules import Profile

FORMAT = 1


def number(value: float) -> float:
    """A figure without the noise of float sums, and whole where it is whole."""
    rounded = round(float(value), 6)
    return int(rounded) if rounded.is_integer() else rounded


def plan_json(
    plan: Plan, schedule: Schedule, profile: Profile, *, schedule_name: str = "", profile_name: str = ""
) -> dict[str, Any]:
    objective, bill = number(plan.objective), Bill.of(plan.pairings, schedule, profile)
    return {
        "format": FORMAT,
        **Heading.of(schedule, profile, schedule_name, profile_name, plan.freeze).as_json(),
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
        "advice": list(plan.advice),
        "last_number": plan.last_number,
        "pairings": [
            {"name": name, **pairing_json(pairing, schedule, profile)}
            for name, pairing in zip(plan.names, plan.pairings, strict=True)
        ],
        "stranded": [_stranded_json(crew, schedule, profile) for crew in plan.stranded],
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
            {"credit": number(credit), "legs": [_segment_json(segment, schedule, profile) for segment in duty]}
            for duty, credit in zip(pairing.duties, verdict.pay.duty_credits, strict=True)
        ],
    }


def _stranded_json(crew: Stranded, schedule: Schedule, profile: Profile) -> dict[str, Any]:
    duties = [{"legs": [_segment_json(segment, schedule, profile) for segment in duty]} for duty in crew.flown.duties]
    return {"name": crew.name, "base": crew.flown.base, "reason": crew.reason, "duties": duties}


def _segment_json(segment: Segment, schedule: Schedule, profile: Profile) -> dict[str, Any]:
    leg = segment.leg
    pilots = listings_for(schedule, profile).of(leg).pilots
    return {
        "id": leg.id,
        "repeat": segment.shift // (schedule.period.minutes or 1),
        "deadhead": segment.deadhead,
        "flight": leg.flight or leg.id,
        "from": leg.origin,
        "to": leg.destination,
        "departure": stamp(segment.departure, leg.origin, schedule),
        "arrival": stamp(segment.arrival, leg.destination, schedule),
        **({"pilots": pilots} if pilots > USUAL_PILOTS and not segment.deadhead else {}),
    }


def json_text(data: Any) -> str:
    """JSON in plain ASCII, which any terminal and any reader takes."""
    return json.dumps(data, indent=1) + "\n"


def outline_json(outline: Outline) -> dict[str, Any]:
    duties = [{"legs": [entry._asdict() for entry in duty]} for duty in outline.duties]
    return ({"name": outline.name} if outline.name else {}) | {"base": outline.base, "duties": duties}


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
    outline = Outline(_member(data, "base", (str,), "an airport", place).strip().upper(), tuple(duties))
    # Other programs may mean something else by the key, so what is no name is passed over.
    return outline.named(str(name).strip()) if type(name := data.get("name")) in (str, int) else outline


def outlines_from_json(data: Any, name: str = "plan") -> StoredPlan:
    """The pairings of a whole plan's JSON, and then what its stranded crews have flown."""
    if (version := _member(data, "format", (int,), "a whole number", name, FORMAT)) != FORMAT:
        raise InputError(f"{name}: format: this release reads format {FORMAT}, not {version}")
    pairings = _member(data, "pairings", (list, tuple), "a list", name)
    outlines = [outline_from_json(pairing, f"{name}: pairing {count}") for count, pairing in enumerate(pairings, 1)]
    reasons = {}
    for count, crew in enumerate(_member(data, "stranded", (list, tuple), "a list", name, ()), 1):
        place = f"{name}: stranded crew {count}"
        reasons[len(outlines)] = _member(crew, "reason", (str,), "text", place, "")
        outlines.append(outline_from_json(crew, place))
    if not 0 <= (last_number := _member(data, "last_number", (int,), "a whole number", name, 0)) <= LAST_NUMBER:
        raise InputError(f'{name}: "last_number" should be a whole number from 0 to {LAST_NUMBER:.0e}')
    plan = StoredPlan(outlines, last_number)
    plan.source, plan.stranded, plan.freeze = name, reasons, _member(data, "freeze", (str,), "a time", name, "")
    return plan


def read_plan(path: PathLike) -> StoredPlan:
    """The pairings of a plan's JSON file or CSV export. Pass them through `matched` once the schedule is known."""
    text = decode(read_bytes(path), str(path)).text
    if not text.lstrip().startswith(("{", "[")):
        return plan_from_csv(text, str(path))
    try:
        data = json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(f"{path}, line {error.lineno}: this is not valid JSON: {error.msg}") from None
    except (ValueError, RecursionError):
        raise InputError(f"{path}: the JSON is nested too deeply, or a number in it is too long") from None
    return outlines_from_json(data, str(path))
