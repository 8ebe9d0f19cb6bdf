"""The report's content, for one plan or for two side by side."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from heapq import nlargest
from itertools import pairwise
from typing import NamedTuple

from crewtui.text import WEEKDAYS, counted, day_text, gap_text
from crewtui.workspace.report.crews import CrewPlot, crew_plots
from crewtui.workspace.report.figures import Figures, Sums
from crewtui.workspace.report.heading import Heading
from crewtui.workspace.report.tables import (
    DIFFERENCE,
    Cell,
    Hours,
    Money,
    Row,
    Share,
    Table,
    Tally,
    change,
    moment,
    share,
    tabulated,
    without_empty_columns,
)
from crewtui.workspace.report.trips import Trip, fault_text
from models.domain.plan import Plan
from models.domain.schedule import DAY, HOUR, Leg, Period
from models.evaluate.effects import QuotaUse

DEAREST, MOST_FAULTS, LONGEST_NAME = 10, 200, 14
MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
Plans = Mapping[str, Figures]  # one or two, by their names


class Section(NamedTuple):
    title: str
    tables: Sequence[Table]
    plots: Sequence[CrewPlot] = ()


class PlanReport(NamedTuple):
    heading: Heading
    plans: Plans
    sections: Sequence[Section]
    legend: str = ""  # which plan is which, and how they are compared

    @property
    def period(self) -> Period:
        return _first(self.plans).schedule.period

    @property
    def about(self) -> list[tuple[str, str]]:
        """What it is a report on, each with its label."""
        plan = _first(self.plans).plan
        status = [("Status", proof_text(plan))] if plan and len(self.plans) == 1 else []
        return [*((name.capitalize(), text) for name, text in self.heading._asdict().items() if text), *status]


def plan_report(heading: Heading, *named: tuple[str, Figures]) -> PlanReport:
    """For one plan, or for two on the same schedule and profile. Names that will not head a column become A and B."""
    names = [name for name, _ in named]
    short = names if len(set(names)) == len(names) and max(map(len, names)) <= LONGEST_NAME else ["A", "B"]
    plans = {label: figures for label, (_, figures) in zip(short, named, strict=False)}
    first = named[0][1]
    footprints = {label: [trip.footprint for trip in one.trips] for label, one in plans.items()}
    sections = [
        _section("Summary", {"Summary": [_key_figures(plans)], "Stranded": _stranded(plans), "Faults": _faults(plans)}),
        _section("Cost", {"Cost": [_items(plans)], "Penalties": [_penalties(plans)], "Credit": [_soft_credit(plans)]}),
        _section("Bases", {"Bases": [_bases(plans)], "Quotas": [_quotas(plans)]}),
        Section("Crews", [], crew_plots(footprints, first.schedule, first.profile)),
        _section("Trips", {"Trips": [_lengths(plans)], "Dearest": _dearest(plans)}),
        _section("Hotels", {"Hotels": [_hotels(plans)], "Hotel nights": _nights_by_day(plans)}),
        _section("Deadheads", {"Deadheads": [_deadheads(plans)]}),
    ]
    legend = ""
    if len(named) > 1:
        legend = f"A is {names[0]}, and B is {names[1]}. " * (short != names)
        legend += f"A difference is {short[0]} less {short[1]}."
    return PlanReport(heading, plans, [one for one in sections if one.tables or one.plots], legend)


def _section(title: str, by_sheet: Mapping[str, Iterable[Table]]) -> Section:
    return Section(title, [one._replace(sheet=name) for name, tables in by_sheet.items() for one in tables if one.rows])


def _first(plans: Plans) -> Figures:
    return next(iter(plans.values()))


def _table(
    title: str, header: Sequence[str], plans: Plans, tally: Callable[[Figures], Tally], compared: Sequence[str]
) -> Table:
    return tabulated(title, header, {name: tally(one) for name, one in plans.items()}, compared)


def _titled(title: str, name: str, plans: Plans) -> str:
    return f"{title}: {name}" if len(plans) > 1 else title


def proof_text(plan: Plan) -> str:
    if plan.status == "optimal":
        return "optimal"
    return "feasible, no bound proved" if plan.gap is None else f"feasible, gap {gap_text(plan.gap)}"


def key_figures(one: Figures) -> dict[str, Cell]:
    """An empty figure does not apply."""
    sums, plan, needs = one.sums, one.plan, one.needs
    has_soft_quota = any(not use.is_hard for _, use in one.bill.quotas)
    return {
        "Cost": Money(sums.cost),
        "Quota charges": Money(one.bill.quota_charge) if has_soft_quota else "",
        "Objective": Money(one.objective),
        "Lower bound": Money(plan.lower_bound) if plan and plan.lower_bound is not None else "",
        "Gap": Share(plan.gap) if plan and plan.gap is not None else "",
        "Stranded crews": len(one.stranded) or "",
        "Faults": len(one.faults),
        "Legs" if one.to_cover == needs.legs else "Legs to cover": one.to_cover,
        "Ride-only legs": len(needs.ride_only) or "",
        "Legs outside the dates": len(needs.outside) or "",
        "Uncovered legs": len(one.uncovered),
        "Pairings": len(one.pairings),
        "Duties": one.duties,
        "Crew days": sums.crew_days,
        "Flying": Hours(sums.flying),
        "Credit": Hours(sums.credit),
        "Credit above flying": "" if one.above_flying is None else Share(one.above_flying),
        "Time away": Hours(one.away),
        "Layovers": len(one.stays),
        "Hotel nights": sum(len(stay.nights) for stay in one.stays),
        "Deadheads": len(one.deadheads),
    }


def shared_pairings(first: Figures, second: Figures) -> int:
    ours, theirs = ({trip.pairing.canonical() for trip in one.trips} for one in (first, second))
    return len(ours & theirs)


def _key_figures(plans: Plans) -> Table:
    columns = [key_figures(one) for one in plans.values()]
    rows = [[name, *(column[name] for column in columns)] for name in columns[0]]
    rows = [row for row in rows if any(cell != "" for cell in row[1:])]
    if len(plans) == 1:
        return Table("Key figures", ["Figure", "Value"], rows)
    note = f"The plans have {counted(shared_pairings(*plans.values()), 'pairing')} in common."
    return Table("Key figures", ["Figure", *plans, DIFFERENCE], [[*row, change(*row[1:])] for row in rows], note=note)


def stranded_text(trip: Trip, reason: str) -> str:
    return f"{trip.name} of {trip.pairing.base}, at {trip.shifts[-1].segments[-1].leg.destination}: {reason}"


def _stranded(plans: Plans) -> Iterator[Table]:
    note = "They set out before the freeze, and no legal pairing takes them on. The figures leave them out."
    for name, one in plans.items():
        rows = [[stranded_text(*crew)] for crew in one.stranded]
        yield Table(_titled("Stranded crews", name, plans), ["Stranded crew"], rows, note=note)


def _faults(plans: Plans) -> Iterator[Table]:
    for name, one in plans.items():
        faults, unpriced = one.faults, one.pairings.count(None)
        notes = [f"These are the first {MOST_FAULTS} of {len(faults):,}."] * (len(faults) > MOST_FAULTS)
        notes += [f"The figures leave out {counted(unpriced, 'pairing')} that cannot be priced."] * bool(unpriced)
        rows = [[fault_text(fault, one.names)] for fault in faults[:MOST_FAULTS]]
        yield Table(_titled("Faults", name, plans), ["Fault"], rows, note=" ".join(notes), is_ranked=True)


def _items(plans: Plans) -> Table:
    def tally(one: Figures) -> Tally:
        cost, paid = one.sums.cost, [item for item in one.bill.items if item.key.startswith("penalty.")]
        rows: dict[str, Row] = {
            item.label: (round(item.amount, 2), Money(item.cost), share(item.cost, cost))
            for item in one.bill.items
            if item not in paid
        }
        if paid:
            penalties = sum(item.cost for item in paid)
            rows["Penalties"] = round(sum(item.amount for item in paid)), Money(penalties), share(penalties, cost)
        return Tally(rows, ("", Money(cost), share(cost, cost)))

    table = _table("Cost by item", ["Item", "Amount", "Cost", "Share"], plans, tally, ["Cost"])
    return table._replace(note="An amount is in hours, or a count." if len(plans) == 1 else "")


def _penalties(plans: Plans) -> Table:
    def tally(one: Figures) -> Tally:
        paid = [item for item in one.bill.items if item.key.startswith("penalty.")]
        rows = {item.label: (round(item.amount), one.payers[item.key], Money(item.cost)) for item in paid}
        return Tally(rows, (round(sum(item.amount for item in paid)), "", Money(sum(item.cost for item in paid))))

    return _table("Cost by penalty", ["Penalty", "Times", "Pairings", "Cost"], plans, tally, ["Times", "Cost"])


def _soft_credit(plans: Plans) -> Table:
    def tally(one: Figures) -> Tally:
        def row(minutes: float) -> Row:
            cost = Money(minutes * one.profile.costs.per_credit_hour / HOUR)
            return Hours(minutes), share(minutes, one.sums.flying), cost

        rows = {one.profile.label(key): row(minutes) for key, minutes in one.soft_credit.items()}
        return Tally(rows, row(one.sums.credit - one.sums.flying))

    header = ["Earned by", "Credit", "Of flying", "Cost"]
    return _table("Credit above flying", header, plans, tally, ["Of flying", "Credit"])


def _above(sums: Sums) -> Cell:
    return share(sums.credit - sums.flying, sums.flying)


def _bases(plans: Plans) -> Table:
    def tally(one: Figures) -> Tally:
        def row(sums: Sums) -> Row:
            credit = Hours(sums.credit), share(sums.credit, one.sums.credit), _above(sums)
            return sums.pairings, sums.crew_days, *credit, Money(sums.cost)

        return Tally({base: row(sums) for base, sums in one.by_base.items()}, row(one.sums))

    header = ["Base", "Pairings", "Crew days", "Credit", "Share", "Above flying", "Cost"]
    table = _table("Credit by base", header, plans, tally, ["Crew days", "Credit"])
    return table._replace(rows=sorted(table.rows, key=lambda row: str(row[0])))


def _quota_amount(use: QuotaUse, amount: float) -> Cell:
    return Hours(amount) if use.quota.unit == "minutes" else round(amount, 2)


def _quotas(plans: Plans) -> Table:
    def cells(use: QuotaUse) -> Row:
        limit = _quota_amount(use, use.limit)
        beyond = _quota_amount(use, use.beyond) if use.beyond else ""
        limits = (limit, "") if use.is_floor else ("", limit)
        return _quota_amount(use, use.used), *limits, use.day, beyond, "" if use.is_hard else Money(use.charge)

    columns = ["Used", "At least", "At most", "Day", "Beyond", "Charge"]
    uses = [one.bill.quotas for one in plans.values()]
    note = "Each is shown against the limit that the plan is closest to, and on its tightest day."
    if len(plans) == 1:
        rows = [[label, *cells(use)] for label, use in uses[0]]
        return without_empty_columns(Table("Quotas", ["Quota", *columns], rows, note=note))
    # Each plan may be closest to another limit, so each keeps its own.
    rows = [[label, *cells(ours), *cells(theirs)] for (label, ours), (_, theirs) in zip(*uses, strict=True)]
    owners = ["", *(name for name in plans for _ in columns)]
    header = ["Quota", *columns, *columns]
    kept = [n for n, title in enumerate(header) if title != "Day" and any(row[n] != "" for row in rows)]
    groups = [owners[n] if owners[n] != owners[before] else "" for before, n in zip([0, *kept], kept, strict=False)]
    return Table("Quotas", [header[n] for n in kept], [[row[n] for n in kept] for row in rows], (), note, groups)


def _lengths(plans: Plans) -> Table:
    lengths = sorted({days for one in plans.values() for days in one.by_length})

    def tally(one: Figures) -> Tally:
        def row(sums: Sums) -> Row:
            a_day = Hours(sums.credit / sums.crew_days) if sums.crew_days else ""
            counts = sums.pairings, share(sums.pairings, one.sums.pairings)
            return *counts, Hours(sums.credit), a_day, _above(sums), Money(sums.cost)

        rows = {counted(days, "day"): row(one.by_length.get(days) or Sums.of(())) for days in lengths}
        return Tally(rows, row(one.sums))

    header = ["Length", "Pairings", "Share", "Credit", "Credit a day", "Above flying", "Cost"]
    return _table("Trips by length", header, plans, tally, ["Share", "Pairings"])


def dearest(one: Figures) -> list[Trip]:
    return nlargest(DEAREST, one.trips, key=lambda trip: trip.pay.cost)


def dearest_for_their_flying(one: Figures) -> list[Trip]:
    return [trip for trip in nlargest(DEAREST, one.trips, key=one.overhead) if one.overhead(trip) > 0]


def _dearest(plans: Plans) -> Iterator[Table]:
    def row(trip: Trip, one: Figures) -> Row:
        report, period = trip.local(trip.shifts[0].report), one.schedule.period
        start = day_text(report, period) or moment(report, period)
        return trip.name, start, trip.days, Money(trip.pay.cost), Money(one.overhead(trip)), trip.route

    header = ["Pairing", "Starts", "Days", "Cost", "Overhead", "Route"]
    note = "Overhead is the cost beyond the pay for flying. A route is the base and where each duty ends."
    for name, one in plans.items():
        rows = [row(trip, one) for trip in dearest(one)]
        yield Table(_titled("The dearest pairings", name, plans), header, rows, note=note)
    for name, one in plans.items():
        if len(one.trips) > DEAREST:
            rows = [row(trip, one) for trip in dearest_for_their_flying(one)]
            yield Table(_titled("The pairings with the most overhead", name, plans), header, rows)


def _hotels(plans: Plans) -> Table:
    def tally(one: Figures) -> Tally:
        layovers = Counter(stay.airport for stay in one.stays)
        rows = {name: (layovers[name], days.total(), max(days.values())) for name, days in one.hotel_nights.items()}
        by_day = sum(one.hotel_nights.values(), Counter[int]())
        return Tally(rows, (len(one.stays), by_day.total(), max(by_day.values(), default=0)))

    header = ["Airport", "Layovers", "Nights", "Most in a night"]
    table = _table("Hotel nights by airport", header, plans, tally, ["Most in a night", "Nights"])
    note = "A layover takes a room for each night that it spends there at 04:00, local time; a day room counts as one."
    return table._replace(note=note, is_ranked=True)


def _day_groups(days: Sequence[int], period: Period) -> tuple[list[str], list[str]]:
    """Short titles for columns of days, and above them each month where it begins."""
    if period is not Period.DATED:
        return [WEEKDAYS[day] for day in days], []
    dates = [day_text(day * DAY, period) for day in days]
    begins = [date[:-3] != before[:-3] for before, date in pairwise(["", *dates])]
    months = [MONTHS[int(date[-5:-3]) - 1] * is_new for date, is_new in zip(dates, begins, strict=True)]
    return [date[-2:] for date in dates], months


def _nights_by_day(plans: Plans) -> Iterator[Table]:
    period = _first(plans).schedule.period
    days = sorted({day for one in plans.values() for nights in one.hotel_nights.values() for day in nights})
    titles, months = _day_groups(days, period)
    for name, one in plans.items() if period is not Period.DAILY else ():
        rows: list[Row] = [[place, *(nights[day] or "" for day in days)] for place, nights in one.hotel_nights.items()]
        total: Row = ["Total", *(sum(nights[day] for nights in one.hotel_nights.values()) for day in days)]
        title = _titled(f"Hotel nights by airport and {'date' if months else 'weekday'}", name, plans)
        note = "A night goes by the date of its evening."
        yield Table(title, ["Airport", *titles], rows, total, note, ["", *months] if months else (), is_ranked=True)


def _deadheads(plans: Plans) -> Table:
    has_fares = any(leg.fare for one in plans.values() for leg in one.deadheads)

    def tally(one: Figures) -> Tally:
        def row(legs: Sequence[Leg]) -> Row:
            fares = [Money(sum(leg.fare for leg in legs))] * has_fares
            return len(legs), Hours(sum(leg.duration for leg in legs)), *fares

        return Tally({"-".join(route): row(legs) for route, legs in one.deadheads_by_route.items()}, row(one.deadheads))

    header = ["Route", "Deadheads", "Time", *["Fares"] * has_fares]
    return _table("Deadheads by route", header, plans, tally, ["Time", "Deadheads"])._replace(is_ranked=True)
