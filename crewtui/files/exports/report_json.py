"""The report as JSON. Lengths of time are in minutes."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from crewtui.files.plans import FORMAT, bill_json, number
from crewtui.text import day_text
from crewtui.workspace.report.crews import CrewPlot
from crewtui.workspace.report.figures import Figures, Sums
from crewtui.workspace.report.sections import PlanReport, dearest, shared_pairings
from models.domain.schedule import DAY


def report_json(report: PlanReport) -> dict[str, Any]:
    """The first plan's figures, with the second's under `against`."""
    plots = [plot for section in report.sections for plot in section.plots]
    first, *others = (_totals(one) | _details(one, label, plots) for label, one in report.plans.items())
    data = {"format": FORMAT, **report.heading.as_json(), **first}
    if others:
        ours, theirs = (_totals(one) for one in report.plans.values())
        both = [key for key in ours if ours[key] is not None and theirs[key] is not None]
        difference = {key: number(ours[key] - theirs[key]) for key in both}
        data |= {"against": others[0], "difference": difference, "shared": shared_pairings(*report.plans.values())}
    return data


def _sums(sums: Sums) -> dict[str, Any]:
    return {key: number(value) for key, value in sums._asdict().items()}


def _totals(one: Figures) -> dict[str, Any]:
    return {
        **_sums(one.sums),
        "pairings": len(one.pairings),
        "objective": number(one.objective),
        "credit_above_flying": None if one.above_flying is None else number(one.above_flying),
        "duties": one.duties,
        "away": one.away,
        "layovers": len(one.stays),
        "hotel_nights": sum(len(stay.nights) for stay in one.stays),
        "deadheads": len(one.deadheads),
        "legs_to_cover": one.to_cover,
        "uncovered_legs": len(one.uncovered),
        "stranded_crews": len(one.stranded),
        "fault_count": len(one.faults),
    }


def _details(one: Figures, label: str, plots: Sequence[CrewPlot]) -> dict[str, Any]:
    def day_name(day: int) -> str:
        return day_text(day * DAY, one.schedule.period) or "daily"

    layovers = Counter(stay.airport for stay in one.stays)
    return {
        **bill_json(one.bill),
        "credit_above_flying_by_key": {key: number(minutes) for key, minutes in one.soft_credit.items()},
        "bases": [{"base": base, **_sums(sums)} for base, sums in one.by_base.items()],
        "crews_a_day": [
            {"bases": plot.bases, "lengths": plot.lengths, "quotas": plot.quotas}
            | {"days": [day_name(day) for day in plot.days], "crews": plot.crews[label]}
            | {"at_most": plot.at_most, "at_least": plot.at_least}
            for plot in plots
        ],
        "lengths": [{"days": days, **_sums(sums)} for days, sums in one.by_length.items()],
        "hotels": [
            {"airport": airport, "layovers": layovers[airport], "nights": nights.total()}
            | {"by_day": {day_name(day): nights[day] for day in sorted(nights)}}
            for airport, nights in one.hotel_nights.items()
        ],
        "deadhead_routes": [
            {"from": origin, "to": destination, "deadheads": len(legs), "minutes": sum(leg.duration for leg in legs)}
            | {"fares": number(sum(leg.fare for leg in legs))}
            for (origin, destination), legs in one.deadheads_by_route.items()
        ],
        "dearest": [
            {"name": trip.name, "base": trip.pairing.base, "days": trip.days, "flying": trip.flying}
            | {"credit": number(trip.pay.credit), "cost": number(trip.pay.cost)}
            for trip in dearest(one)
        ],
    }
