"""A plan as text: a table like the paper's Table 2, and trip sheets."""

from collections.abc import Sequence

from crewtui.text import aligned, arrival_text, counted, day_text, moment_text, money, printable, shown_minute
from crewtui.workspace.bill import Bill
from crewtui.workspace.needs import Needs
from crewtui.workspace.report.figures import Figures
from crewtui.workspace.report.heading import Heading
from crewtui.workspace.report.sections import proof_text, stranded_text
from crewtui.workspace.report.tables import length_text
from crewtui.workspace.report.trips import Shift, Trip
from models.domain.plan import ROUNDING, Plan
from models.domain.schedule import Period, Schedule, clock_text, hours_text
from models.rules import Profile


def headline(plan: Plan, schedule: Schedule, profile: Profile) -> str:
    covered = Needs.of(schedule, profile).covered_text(len(plan.uncovered))
    sizes = f"{counted(len(plan.pairings), 'pairing')}, {counted(plan.crew_days, 'crew day')}"
    objective = (
        f", objective {money(plan.objective)}" if plan.uncovered or plan.objective > plan.cost + ROUNDING else ""
    )
    stranded = f", {counted(len(plan.stranded), 'crew')} stranded" if plan.stranded else ""
    return f"Cost {money(plan.cost)}{objective} ({proof_text(plan)}): {sizes}, {covered}{stranded}"


def bill_text(bill: Bill) -> list[str]:
    """The cost by item and the quotas' use, each with an empty line after it; nothing for a plain bill."""
    if bill.is_plain:
        return []
    items = [["", item.label, money(item.cost)] for item in bill.items]
    quotas = [
        ["", label, str(use), f"pays {money(use.charge)}" if use.charge else "broken" * bool(use.beyond)]
        for label, use in bill.quotas
    ]
    lines = ["Cost by item:", *aligned(items, right=[2]), ""] if items else []
    return lines + (["Quotas:", *aligned(quotas), ""] if quotas else [])


def _route(shift: Shift, one: Trip) -> tuple[str, str]:
    """A line of flight names, and a line of their airports and times."""
    names, route = [], [shift.segments[0].leg.origin]
    for segment in shift.segments:
        names += ["", segment.leg.id + (" (DH)" if segment.deadhead else "")]
        start, end = one.local(segment.departure), one.local(segment.arrival)
        route += [f"{clock_text(start)}-{arrival_text(start, end)}", segment.leg.destination]
    above, below = aligned([[*names, ""], route])
    return above, below


def trip_table(all_trips: Sequence[Trip], period: Period) -> list[str]:
    rows = [["Pairing", "Base", "Cost", "Day", "Flights"]]
    for one in all_trips:
        lead = [one.name, one.pairing.base, money(one.pay.cost)]
        for shift in one.shifts:
            start = shift.segments[0].departure
            names, route = _route(shift, one)
            rows += [[*lead, day_text(one.local(start), period) or str(one.day(start)), names], ["", "", "", "", route]]
            lead = ["", "", ""]
    return aligned(rows, right=[2])


def _closing(plan: Plan, schedule: Schedule, profile: Profile) -> list[str]:
    lines = bill_text(Bill.of(plan.pairings, schedule, profile))
    if plan.uncovered:
        rows = []
        for name, reason in plan.uncovered:
            leg = schedule.by_id[name]
            leaves = moment_text(shown_minute(leg.departure, leg.origin, schedule), schedule.period)
            rows.append(["", name, f"{leg.origin}-{leg.destination}", leaves, reason])
        lines += [f"Uncovered: {counted(len(rows), 'leg')}", *aligned(rows), ""]
    if stranded := Figures.of_plan(plan, schedule, profile).stranded:
        crews = [printable(f"  {stranded_text(*crew)}") for crew in stranded]
        lines += [f"Stranded: {counted(len(crews), 'crew')}", *crews, ""]
    if any(segment.deadhead for pairing in plan.pairings for segment in pairing.segments):
        lines.append("DH: a deadhead, ridden as a passenger.")
    if schedule.clocks:
        lines.append("Times are those of each pairing's base; an uncovered leg's are local.")
    return [*lines, headline(plan, schedule, profile)]


def plan_text(plan: Plan, schedule: Schedule, profile: Profile) -> str:
    """Each duty as a line of flights over a line of times; then the uncovered legs and the totals."""
    trips = Figures.of_plan(plan, schedule, profile).trips
    table = [*trip_table(trips, schedule.period), ""] if trips else []
    return "\n".join([*table, *_closing(plan, schedule, profile)]) + "\n"


def _duty_times(shift: Shift, one: Trip, period: Period) -> str:
    """A report on the evening before the first leg needs its day, or it would be read as that of the leg."""
    report, release = one.local(shift.report), one.local(shift.release)
    if one.day(shift.report) == one.day(shift.segments[0].departure):
        return f"Report {clock_text(report)}, release {arrival_text(report, release)}"
    days = [day_text(one.local(minute), period) or f"day {one.day(minute)}" for minute in (shift.report, shift.release)]
    return f"Report {days[0]} {clock_text(report)}, release {days[1]} {clock_text(release)}"


def trip_sheet(one: Trip, period: Period, stranded: str | None = None) -> list[str]:
    """The pilots have a column where a leg has more than two. A `stranded` crew has the reason, and no price."""
    rows = [["", "Day", "Flight", "From", "To", "Dep", "Arr", "Block", "Aircraft", "Fleet", "Pilots", ""]]
    below: dict[int, list[str]] = {}
    for shift in one.shifts:
        for segment, pilots in zip(shift.segments, shift.pilots, strict=True):
            leg, start, end = segment.leg, one.local(segment.departure), one.local(segment.arrival)
            day = day_text(start, period) or str(one.day(segment.departure))
            times = [clock_text(start), arrival_text(start, end), hours_text(leg.duration)]
            remarks = [leg.aircraft, leg.fleet, *(("", "DH") if segment.deadhead else (str(pilots), ""))]
            rows.append(["", day, leg.flight or leg.id, leg.origin, leg.destination, *times, *remarks])
        notes = below[len(rows) - 1] = [
            f"    {_duty_times(shift, one, period)}, "
            f"duty {hours_text(shift.release - shift.report)}, flying {hours_text(shift.flying)}, "
            f"credit {hours_text(shift.credit)}"
        ]
        if shift.rest is not None:
            notes.append(f"    Rest {length_text(shift.rest)} at {leg.destination}")
    if not one.is_augmented:
        rows = [[*row[:-2], row[-1]] for row in rows]
    body = [line for row, text in enumerate(aligned(rows, right=[7])) for line in (text, *below.get(row, ()))]
    if stranded is not None:
        return [printable(line) for line in (f"Stranded: {stranded_text(one, stranded)}", *body, "")]
    body += [f"    Of its cost, {money(cost)}: {label}" for label, cost in one.surcharges]
    return [printable(line) for line in (one.headline, *body, "")]


def trip_sheets(plan: Plan, schedule: Schedule, profile: Profile, heading: Heading | None = None) -> str:
    """A block for each pairing, as a crew would be handed it."""
    figures = Figures.of_plan(plan, schedule, profile)
    crews = [*((one, None) for one in figures.trips), *figures.stranded]
    sheets = [line for one, reason in crews for line in trip_sheet(one, schedule.period, reason)]
    top = [printable(str(heading)), ""] if heading else []
    return "\n".join([*top, *sheets, *_closing(plan, schedule, profile)]) + "\n"
