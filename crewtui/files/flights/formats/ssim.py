"""IATA SSIM chapter 7. Positions in comments count from 1, as the standard's do."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

from crewtui.files.flights.formats.grid import lines_of
from crewtui.files.flights.listing import ListedFlights, Listing, Onward, ReadingLog, Repeat
from crewtui.files.flights.options import ReadOptions
from crewtui.files.flights.values.dates import parse_date
from crewtui.text import counted
from models.domain.errors import InputError
from models.domain.schedule import DAY, HOUR

RECORD = 200
_LEG = re.compile(r"^3.{13}\d\d[A-Za-z]{3}\d\d\d\d[A-Za-z]{3}\d\d", re.MULTILINE)
_SURFACE = {"BUS", "TRN", "TRS", "RFS", "LMO", "LCH", "HOV"}


def is_ssim(text: str) -> bool:
    head = text[:20_000]
    return head.lstrip().upper().startswith("1AIRLINE STANDARD SCHEDULE") or bool(_LEG.search(head))


@dataclass
class _Carrier:
    mode: str = ""  # U or L
    first_day: int | None = None
    last_day: int | None = None
    line: int = 0
    fault: str = ""  # why its validity cannot be read


def records_of(text: str, mends: Mapping[int, Sequence[str]]) -> Iterator[tuple[int, str]]:
    lines = lines_of(text)
    if len(lines[0]) >= 3 * RECORD:  # no line ends at all
        joined = "".join(lines)
        lines = [joined[start : start + RECORD] for start in range(0, len(joined), RECORD)]
    for number, cells in mends.items():
        lines[number - 1 : number] = ["".join(cells)]
    return ((number, line.upper().ljust(RECORD)) for number, line in enumerate(lines, 1) if line.strip("0 \t\x00"))


@lru_cache(maxsize=4096)
def _day(text: str, what: str) -> int | None:
    try:
        return None if text == "00XXX00" else parse_date(text, "dmy")
    except ValueError:
        raise ValueError(f"the {what} {text!r} is not a date such as 02MAR26") from None


@lru_cache(maxsize=4096)
def _minutes(text: str, what: str) -> int:
    if not re.fullmatch(r"([01]\d|2[0-3])[0-5]\d|2400", text):
        raise ValueError(f"the {what} {text!r} is not a time such as 0725")
    return int(text[:2]) * HOUR + int(text[2:])


@lru_cache(maxsize=256)
def _variation(text: str) -> int:
    if not re.fullmatch(r"[+-](0\d|1[0-4])[0-5]\d", text):
        raise ValueError(f"the UTC variation {text!r} is not of the form +0200")
    return int(f"{text[0]}1") * (int(text[1:3]) * HOUR + int(text[3:]))


def _repeat(record: str) -> Repeat:
    first, last = _day(record[14:21], "first day"), _day(record[21:28], "last day")  # 15–28
    if not re.fullmatch(r"[1-7 .]{7}", days := record[28:35]) or not days.strip(" ."):  # 29–35
        raise ValueError(f"the days {days!r} are not digits from 1 to 7")
    if first is not None and last is not None and last < first:
        raise ValueError(f"the period {record[14:21]} to {record[21:28]} ends before it starts")
    if (rate := record[35]) not in " 12":  # 36
        raise ValueError(f"the frequency {rate!r} is neither blank nor 2")
    weekdays = tuple(sorted({int(digit) for digit in days if digit.isdigit()}))
    return Repeat(weekdays, first, last, 2 if rate == "2" else 1)


def _flight(airline: str, number: str, suffix: str) -> str:
    return airline.strip() + (number.strip().lstrip("0") or "0") + suffix.strip()


def _listing(line: int, record: str, carrier: _Carrier) -> Listing:
    if len(record.rstrip()) < 70:
        raise ValueError("the leg record is cut short")
    origin, destination = record[36:39], record[54:57]
    if not (origin + destination).isalnum():
        raise ValueError(f"{origin!r} and {destination!r} are not two airport codes")
    flight = _flight(record[2:5], record[5:9], record[1])
    # The aircraft's times, at 44–47 and 58–61; the passengers' times are next to them.
    departure = _minutes(record[43:47].strip() or record[39:43], "departure")
    arrival = _minutes(record[57:61].strip() or record[61:65], "arrival")
    offsets = _variation(record[47:52]), _variation(record[65:70])
    written = (0, 0) if carrier.mode == "U" else offsets
    fleet, repeat = record[72:75].strip(), _repeat(record)
    return Listing(
        line, "", flight, origin, destination, "", fleet, departure, arrival, False, None, *written, *offsets, repeat
    )


def _carrier(line: int, record: str) -> _Carrier:
    if record[1] not in "UL":
        raise ValueError(f"the time mode {record[1]!r} is neither U nor L")
    try:
        first, last = (_day(text, "validity") if text.strip() else None for text in (record[14:21], record[21:28]))
    except ValueError:
        fault = f"the carrier's validity {record[14:28]!r} is not two dates such as 02MAR2608MAR26"
        return _Carrier(record[1], line=line, fault=fault)
    return _Carrier(record[1], first, last, line)


def _why_uncrewed(record: str, duplicates: set[int], line: int) -> str:
    """Why a leg is not this carrier's to crew; empty if it is."""
    if record[13] in "UV" or record[72:75] in _SURFACE:  # 14: the service type
        return "for surface transport"
    is_leased = record[148] in "SX" and record[131:134] != record[2:5]  # 132–134: the pilots' employer
    if record[148] in "LZ" or is_leased:
        return "flown by another carrier"
    return "marked as a duplicate of another flight" if line in duplicates else ""


def _duplicates(records: Sequence[tuple[int, str]]) -> set[int]:
    """The lines of the legs that a segment record with data element 050 follows."""
    lines, found = dict[str, int](), set()
    for line, record in records:
        if record[0] == "3":
            lines[record[1:13]] = line
        elif record[0] == "4" and record[30:33] == "050" and record[1:13] in lines:
            found.add(lines[record[1:13]])
    return found


def _days_after(leg: Listing, before: Listing, days: int) -> int:
    """The first day of its itinerary on which a leg can leave, if the leg `before` it leaves after so many `days`."""
    start = before.departure - (before.departure_offset or 0) + days * DAY
    landing = start + ((before.arrival or 0) - (before.arrival_offset or 0) - start) % DAY
    return -((leg.departure - (leg.departure_offset or 0) - landing) // DAY)


def _placed(leg: Listing, opening: Listing, days: int, carrier: _Carrier) -> Listing:
    """A leg with its open ends closed. They hold for the `opening` leg of its itinerary, so many `days` before it."""
    assert leg.repeat and opening.repeat
    repeat, (first, last) = leg.repeat, leg.repeat[1:3]
    if repeat == opening.repeat:  # it lists the days of the opening leg, and not its own
        leg, days = leg.later(max(days, 0) * DAY, leg.id), 0
    elif first is not None and opening.repeat.first is not None and abs(first - opening.repeat.first) < 7:
        days = first - opening.repeat.first
    # A period that lies outside the carrier's validity stays open, and so loses no flight.
    if first is None and carrier.first_day is not None and (last is None or carrier.first_day + days <= last):
        repeat = repeat._replace(first=carrier.first_day + days)
    if last is None and carrier.last_day is not None and (first is None or carrier.last_day + days >= first):
        repeat = repeat._replace(last=carrier.last_day + days)
    return leg if repeat is leg.repeat else leg._replace(repeat=repeat)


class _Reader:
    def __init__(self, log: ReadingLog, options: ReadOptions, as_rides: bool) -> None:
        self.log, self.options, self.as_rides = log, options, as_rides
        self.table = ListedFlights([])
        self.unnamed = self.carrier = _Carrier("U" if options.times == "utc" else "L" if options.times else "")
        self.is_closed = True
        self.left_out = Counter[str]()
        self.modes: set[str] = set()
        self._through: dict[int, Onward] = {}  # by line: the legs whose flight goes on
        self._itinerary: tuple[str, Listing, Listing, int] | None = None  # its key, first and last leg, and days

    def read(self, line: int, record: str, duplicates: set[int]) -> None:
        if record[0] == "2":
            self.carrier, self.is_closed = self.unnamed, False  # in case the record is bad
            self.carrier = _carrier(line, record)
        elif record[0] == "3":
            self._add_leg(line, record, "" if self.as_rides else _why_uncrewed(record, duplicates, line))
        elif record[0] == "5":
            self.is_closed = True
        elif record[0] not in "14#":
            raise ValueError(f"a record starts with a digit from 1 to 5, not with {record[0]!r}")

    def _add_leg(self, line: int, record: str, left_out: str) -> None:
        self.left_out.update([left_out] if left_out else [])
        try:
            leg = opening = _listing(line, record, self.carrier)
        except ValueError:
            if left_out:
                return
            raise
        days = 0
        if self._itinerary and self._itinerary[0] == record[1:11] and record[11:13] != "01":
            _, first, before, days_before = self._itinerary
            if before.destination == leg.origin:
                opening, days = first, _days_after(leg, before, days_before)
                self._through[before.line] = Onward(leg.flight)
        self._itinerary = record[1:11], opening, leg, days
        if left_out:
            return
        if self.carrier.fault and leg.repeat and None in leg.repeat[1:3] and not self.options.dates:
            self.log.bad(line, f"its period is open, and {self.carrier.fault}; give the dates with --dates")
        else:
            self.table.listings.append(_placed(leg, opening, days, self.carrier))
        if self.carrier.fault:
            self.log.warn(f"{self.log.place(self.carrier.line)}: {self.carrier.fault}, and is not used")
        if record[140:144].strip().isdecimal():  # 138–146: the onward flight, its days on the ground, its suffix
            flight = _flight(record[137:140].strip() or record[2:5], record[140:144], record[145])
            self.table.onward[line] = Onward(flight, int(record[144]) if record[144].isdecimal() else 0)
        self.modes.add(self.carrier.mode)
        self.log.heeded |= (
            {"times"} if self.options.times == {"U": "utc", "L": "local"}.get(self.carrier.mode) else set()
        )

    def finish(self) -> ListedFlights:
        log, table = self.log, self.table
        if "" in self.modes:
            log.warn(
                "no type 2 record gives the time mode, so local times are assumed; if they are not, use --times utc"
            )
        if not self.is_closed:
            log.warn("the last carrier has no trailer record; the file may be cut short")
        kinds = " and ".join(sorted({"UTC" if mode == "U" else "local times" for mode in self.modes}))
        log.note(f"SSIM with {counted(len(table.listings), 'leg record')}, in {kinds}")
        for cause, count in self.left_out.items():
            log.note(f"left out {counted(count, 'record')} {cause}; --rides takes such legs as ride-only")
        if self.left_out and not table.listings and not log.faults:
            causes = " or ".join(self.left_out)
            raise InputError(f"{log.name}: no leg needs a crew, as each is {causes}; --rides takes them as ride-only")
        if table.onward:  # without any, a file says nothing of its aircraft
            table.onward = self._through | table.onward
        log.lossy = True
        return table


def read_ssim(
    records: Sequence[tuple[int, str]], log: ReadingLog, options: ReadOptions, as_rides: bool
) -> ListedFlights:
    """The legs that the carrier crews; or all of them, if they are read `as_rides`."""
    reader, duplicates = _Reader(log, options, as_rides), _duplicates(records)
    for line, record in records:
        try:
            reader.read(line, record, duplicates)
        except ValueError as error:
            log.bad(line, str(error))
    return reader.finish()
