"""Plans passed between scenarios: as a start, and in place of a dearer one."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from models.domain.plan import ROUNDING, Plan, Uncovered
from models.domain.schedule import Schedule
from models.evaluate.check import Report, check, judge
from models.reach.uncovered import CROWDED_OUT
from models.rules import Profile


def cheapest_legal(
    plans: Iterable[Plan], schedule: Schedule, profile: Profile, bases: tuple[str, ...]
) -> Report | None:
    """Of plans made under other rules, the one that is legal and cheapest under these."""
    reports = [
        check(plan, schedule, profile)
        for plan in plans
        if all(p.base in bases and not judge(p, schedule, profile).faults for p in plan.pairings)
    ]
    return min((report for report in reports if report.legal), key=lambda report: report.objective, default=None)


def with_pairings(plan: Plan, report: Report, reasons: Mapping[str, str]) -> Plan:
    """The plan with the pairings of a legal report. The lower bound covers every plan, so it is kept."""
    return replace(
        plan,
        pairings=tuple(pairing for pairing in report.pairings if pairing),
        costs=report.costs,
        uncovered=tuple(Uncovered(leg, reasons.get(leg, CROWDED_OUT)) for leg in report.uncovered),
        objective=report.objective,
        crew_days=report.crew_days,
    ).bounded_by(plan.lower_bound)


def improved(plan: Plan, others: Iterable[Plan], schedule: Schedule, profile: Profile) -> Plan | None:
    """The plan with another scenario's pairings, if those are legal here and cheaper."""
    best = None if plan.status == "optimal" else cheapest_legal(others, schedule, profile, plan.bases)
    if best is None or best.objective >= plan.objective - ROUNDING:
        return None
    return with_pairings(plan, best, dict(plan.uncovered))
