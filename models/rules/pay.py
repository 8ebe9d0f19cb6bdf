"""What a pairing costs."""

from itertools import pairwise
from typing import NamedTuple

from models.domain.plan import Duty, Pairing
from models.domain.schedule import HOUR, Leg
from models.rules import Profile

UNCOVERED_CREDIT_HOURS = 200


class Item(NamedTuple):
    """One line of a pairing's bill: `amount` (hours or a count) at the rate of the profile's `key`."""

    key: str
    amount: float
    cost: float


class Price(NamedTuple):
    duty_credits: tuple[float, ...]  # minutes
    credit: float  # minutes
    items: tuple[Item, ...]
    cost: float


def changes_aircraft(before: Leg, after: Leg) -> bool:
    return bool(before.aircraft and after.aircraft and before.aircraft != after.aircraft)


def uncovered_penalty(profile: Profile) -> float:
    penalty = profile["cost.per_uncovered_leg"]
    return float(UNCOVERED_CREDIT_HOURS * profile["cost.per_credit_hour"] if penalty is None else penalty)


def _report_to_release(departure: int, arrival: int, profile: Profile) -> int:
    return int(arrival - departure + profile["duty.briefing"] + profile["duty.debriefing"])


def duty_credit(duty: Duty, profile: Profile) -> float:
    work = sum(s.leg.duration * (profile["cost.deadhead_credit"] if s.deadhead else 1) for s in duty)
    rigged = profile["cost.duty_rig"] * _report_to_release(duty[0].departure, duty[-1].arrival, profile)
    return float(max(work, rigged, profile["cost.min_duty_credit"]))


def price(pairing: Pairing, profile: Profile) -> Price:
    away = _report_to_release(pairing.departure, pairing.arrival, profile)
    duty_credits = tuple(duty_credit(duty, profile) for duty in pairing.duties)
    credit = max(sum(duty_credits), profile["cost.trip_rig"] * away)
    connections = [pair for duty in pairing.duties for pair in pairwise(duty)]
    amounts = {
        "cost.per_credit_hour": credit / HOUR,
        "cost.per_pairing": 1,
        "cost.per_deadhead": sum(segment.deadhead for segment in pairing.segments),
        "cost.per_layover": sum(duty[-1].leg.destination != pairing.base for duty in pairing.duties[:-1]),
        "cost.per_aircraft_change": sum(changes_aircraft(a.leg, b.leg) for a, b in connections),
        "cost.per_away_hour": away / HOUR,
        "cost.per_connection_hour": sum(b.departure - a.arrival for a, b in connections) / HOUR,
    }
    items = tuple(Item(key, amount, amount * rate) for key, amount in amounts.items() if (rate := profile[key]))
    return Price(duty_credits, credit, items, round(sum(item.cost for item in items), 9))
