"""A plan as tables with a row for each leg, for CSV and Excel. Times are local."""

from collections.abc import Iterable, Iterator, Sequence

from crewtui.files.plan_rows import STRANDED
from crewtui.files.plans import number
from crewtui.text import offset_text, stamp
from crewtui.workspace.bill import is_surcharge
from crewtui.workspace.report.figures import Figures
from crewtui.workspace.report.tables import Cell, Length, moment
from crewtui.workspace.report.trips import Shift, Trip
from models.domain.plan import Segment
from models.domain.schedule import Schedule

Record = dict[str, Cell]
LEG_HEADER = ("id", "flight", "from", "to", "departure", "arrival", "duration", "aircraft", "fleet")
PAIRING_HEADER = ("pairing", "base", "duty", "leg", "day", *LEG_HEADER, "repeat", "deadhead", "pairing_cost")
DUTY_HEADER = ("report", "release", "rest")
OFFSET_HEADER = ("departure_offset", "arrival_offset")
UNCOVERED_HEADER = (*LEG_HEADER, "reason")


class LegTables:
    """With `real_times`, times and lengths are cells that a workbook can reckon with, and offsets have columns.

    Otherwise a time is text with its offset, and a length is in minutes.
    """

    def __init__(self, figures: Figures, *, real_times: bool = False) -> None:
        self.figures, self.real_times = figures, real_times
        self.schedule: Schedule = figures.schedule
        self.surcharges = [item.key for item in figures.bill.items if is_surcharge(item.key)]

    @property
    def offset_header(self) -> tuple[str, ...]:
        return OFFSET_HEADER if self.real_times and self.schedule.clocks else ()

    @property
    def further_header(self) -> tuple[str, ...]:
        """The columns that follow those of `PAIRING_HEADER`."""
        pilots = ["pilots"] * any(trip.is_augmented for trip in self.figures.trips)
        return (*DUTY_HEADER, *pilots, *self.offset_header, *self.surcharges)

    def flown(self) -> Iterator[Record]:
        """A pairing's costs stand in its first row, and a rest in the row before it, so that the columns add up."""
        for trip in self.figures.trips:
            first, *others = self._trip(trip)
            paid = {item.key: number(item.cost) for item in trip.pay.items}
            first.update({key: paid.get(key, 0) for key in self.surcharges}, pairing_cost=number(trip.pay.cost))
            yield from (first, *others)
        for trip, reason in self.figures.stranded:
            yield from (record | {"reason": STRANDED + reason} for record in self._trip(trip))

    def uncovered(self) -> Iterator[Record]:
        for name, reason in self.figures.uncovered.items():
            yield self._leg(Segment(self.schedule.by_id[name])) | {"reason": reason}

    def _trip(self, trip: Trip) -> list[Record]:
        return [record for duty, shift in enumerate(trip.shifts, 1) for record in self._duty(trip, duty, shift)]

    def _duty(self, trip: Trip, duty: int, shift: Shift) -> list[Record]:
        period = self.schedule.period.minutes or 1
        records = [self._leg(segment) for segment in shift.segments]
        for place, (record, segment, pilots) in enumerate(zip(records, shift.segments, shift.pilots, strict=True), 1):
            record.update(pairing=trip.name, base=trip.pairing.base, duty=duty, leg=place)
            record.update(day=trip.day(segment.departure), repeat=segment.shift // period)
            record.update(deadhead="yes" if segment.deadhead else "no", pilots="" if segment.deadhead else pilots)
        records[0]["report"] = self._time(shift.report, shift.segments[0].leg.origin)
        records[-1]["release"] = self._time(shift.release, shift.segments[-1].leg.destination)
        records[-1]["rest"] = "" if shift.rest is None else self._length(shift.rest)
        return records

    def _leg(self, segment: Segment) -> Record:
        leg = segment.leg
        ends = (segment.departure, leg.origin), (segment.arrival, leg.destination)
        cells = [leg.id, leg.flight or leg.id, leg.origin, leg.destination, *(self._time(*end) for end in ends)]
        record = dict(zip(LEG_HEADER, [*cells, self._length(leg.duration), leg.aircraft, leg.fleet], strict=True))
        for title, (minute, airport) in zip(self.offset_header, ends, strict=False):
            record[title] = offset_text(self.schedule.clock(airport).local(minute) - minute)
        return record

    def _time(self, minute: int, airport: str) -> Cell:
        if self.real_times:
            return moment(int(self.schedule.clock(airport).local(minute)), self.schedule.period)
        return stamp(minute, airport, self.schedule)

    def _length(self, minutes: int) -> Cell:
        return Length(minutes) if self.real_times else minutes


def rows_of(header: tuple[str, ...], records: Iterable[Record]) -> list[Sequence[Cell]]:
    """The header, and the records below it."""
    return [header, *([record.get(title, "") for title in header] for record in records)]
