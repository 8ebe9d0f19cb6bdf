"""A plan as the tables that every export shows. Times are those of each pairing's base."""

from typing import NamedTuple

from crewtui.files.plans import number
from crewtui.text import counted, gap_text, money, stamp
from crewtui.workspace.bill import Bill, is_surcharge
from crewtui.workspace.needs import Needs
from models.domain.plan import Duty, Pairing, Plan
from models.domain.schedule import DAY, Clock, Period, Schedule, hours_text
from models.evaluate.check import amount_text, judge
from models.evaluate.facts import home_of, pairing_facts
from models.rules import Profile
from models.rules.pay import Pay

Cell = str | float
LEG_HEADER = ("id", "flight", "from", "to", "departure", "arrival", "duration", "aircraft", "fleet")
PAIRING_HEADER = ("pairing", "base", "duty", "leg", "day", *LEG_HEADER, "repeat", "deadhead", "pairing_cost")
UNCOVERED_HEADER = (*LEG_HEADER, "reason")
COST_HEADER = ("item", "amount", "cost")
QUOTA_HEADER = ("quota", "used", "at least", "at most", "day", "beyond", "charge")


class Shift(NamedTuple):
    """A duty and its figures, in minutes."""

    segments: Duty
    report: int
    release: int
    flying: int
    credit: float


class Trip(NamedTuple):
    """A pairing with its figures."""

    name: str
    pairing: Pairing
    clock: Clock
    shifts: tuple[Shift, ...]
    pay: Pay
    days: int
    surcharges: tuple[tuple[str, float], ...] = ()  # the fares and penalties that it pays, each with its label

    def local(self, minute: int) -> int:
        return int(self.clock.local(minute))

    def day(self, minute: int) -> int:
        """The day of the trip, from 1."""
        return self.local(minute) // DAY - self.local(self.shifts[0].report) // DAY + 1

    @property
    def headline(self) -> str:
        away = hours_text(self.shifts[-1].release - self.shifts[0].report)
        figures = f"away {away}, credit {hours_text(self.pay.credit)}, cost {money(self.pay.cost)}"
        return f"{self.name}, base {self.pairing.base}: {counted(self.days, 'day')}, {figures}"


def trip(name: str, pairing: Pairing, schedule: Schedule, profile: Profile) -> Trip:
    home, verdict = home_of(pairing.base, schedule, profile), judge(pairing, schedule, profile)
    duties = zip(pairing.duties, pairing_facts(pairing, home).duties, verdict.pay.duty_credits, strict=True)
    shifts = tuple(Shift(duty, facts.report, facts.release, facts.flying, credit) for duty, facts, credit in duties)
    paid = [(profile.label(item.key), item.cost) for item in verdict.pay.items if item.cost and is_surcharge(item.key)]
    return Trip(name, pairing, home.clock, shifts, verdict.pay, verdict.days, tuple(paid))


def trips(plan: Plan, schedule: Schedule, profile: Profile) -> list[Trip]:
    return [trip(f"P{count}", pairing, schedule, profile) for count, pairing in enumerate(plan.pairings, 1)]


def proof_text(plan: Plan) -> str:
    if plan.status == "optimal":
        return "optimal"
    return "feasible, no bound proved" if plan.gap is None else f"feasible, gap {gap_text(plan.gap)}"


def summary(plan: Plan, schedule: Schedule, all_trips: list[Trip], needs: Needs, bill: Bill) -> list[tuple[str, Cell]]:
    others = [("Ride-only legs", len(needs.ride_only)), ("Legs outside the dates", len(needs.outside))]
    rows: list[tuple[str, Cell]] = [("Status", proof_text(plan)), ("Cost", number(plan.cost))]
    rows += [("Quota charges", bill.quota_charge)] if bill.quota_charge else []
    rows += [("Objective", number(plan.objective))]
    rows += [] if plan.lower_bound is None else [("Lower bound", number(plan.lower_bound))]
    rows += [
        ("Pairings", len(plan.pairings)),
        ("Crew days", plan.crew_days),
        ("Legs" if needs.to_cover() == len(schedule) else "Legs to cover", needs.to_cover()),
        *((name, count) for name, count in others if count),
        ("Uncovered legs", len(plan.uncovered)),
        ("Deadheads", sum(segment.deadhead for pairing in plan.pairings for segment in pairing.segments)),
        ("Layovers", sum(d[-1].leg.destination != p.base for p in plan.pairings for d in p.duties[:-1])),
        ("Flying", hours_text(sum(shift.flying for one in all_trips for shift in one.shifts))),
        ("Credit", hours_text(sum(one.pay.credit for one in all_trips))),
        ("Bases", ", ".join(plan.bases)),
        ("Schedule", schedule.period.value),
    ]
    return rows


def cost_rows(bill: Bill) -> list[list[Cell]]:
    return [[item.label, round(number(item.amount), 2), number(item.cost)] for item in bill.items]


def quota_rows(bill: Bill) -> list[list[Cell]]:
    """Each quota against the limit that the plan is closest to. Credit is in hours and minutes."""
    rows: list[list[Cell]] = []
    for label, use in bill.quotas:
        amounts = (use.used, use.limit, use.beyond)
        used, limit, beyond = (
            amount_text(one, "minutes") if use.quota.unit == "minutes" else number(one) for one in amounts
        )
        limits = [limit, ""] if use.is_floor else ["", limit]
        rows.append(
            [label, used, *limits, use.day, beyond if use.beyond else "", "" if use.is_hard else number(use.charge)]
        )
    return rows


def surcharge_columns(all_trips: list[Trip]) -> tuple[list[str], list[list[Cell]]]:
    """The keys of the fares and penalties, and their cells beside `pairing_rows`."""
    keys = list(dict.fromkeys(item.key for one in all_trips for item in one.pay.items if is_surcharge(item.key)))
    rows: list[list[Cell]] = []
    for one in all_trips:
        paid = {item.key: number(item.cost) for item in one.pay.items}
        rows.append([paid.get(key, 0) for key in keys])
        rows += [[""] * len(keys) for _ in list(one.pairing.segments)[1:]]
    return keys, rows


def _leg_cells(leg_id: str, shift: int, schedule: Schedule) -> list[Cell]:
    leg = schedule.by_id[leg_id]
    times = stamp(leg.departure + shift, leg.origin, schedule), stamp(leg.arrival + shift, leg.destination, schedule)
    return [leg.id, leg.flight or leg.id, leg.origin, leg.destination, *times, leg.duration, leg.aircraft, leg.fleet]


def pairing_rows(all_trips: list[Trip], schedule: Schedule) -> list[list[Cell]]:
    """A row for each leg of each pairing. The cost stands in a pairing's first row, so that the column adds up."""
    period = schedule.period.minutes if schedule.period is not Period.DATED else 1
    return [
        [
            *(one.name, one.pairing.base, duty, place, one.day(segment.departure)),
            *_leg_cells(segment.leg.id, segment.shift, schedule),
            *(segment.shift // period, "yes" if segment.deadhead else "no"),
            number(one.pay.cost) if duty == place == 1 else "",
        ]
        for one in all_trips
        for duty, shift in enumerate(one.shifts, 1)
        for place, segment in enumerate(shift.segments, 1)
    ]


def uncovered_rows(plan: Plan, schedule: Schedule) -> list[list[Cell]]:
    return [[*_leg_cells(leg.id, 0, schedule), leg.reason] for leg in plan.uncovered]
