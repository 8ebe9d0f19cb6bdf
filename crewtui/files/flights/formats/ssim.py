"""IATA SSIM chapter 7. Positions in comments count from 1, as the standard's do."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

from crewtui.files.flights.formats.grid import lines_of
from crewtui.files.flights.listing import ListedFlights, Listing, ReadingLog, Repeat
from crewtui.files.flights.values.dates import parse_date
from crewtui.text import counted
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
    last_day: int | None = None


def _records(text: str) -> Iterator[tuple[int, str]]:
    lines = lines_of(text)
    if len(lines[0]) >= 3 * RECORD:  # no line ends at all
        joined = "".join(lines)
        lines = [joined[start : start + RECORD] for start in range(0, len(joined), RECORD)]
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


def _repeat(record: str, carrier: _Carrier) -> Repeat:
    first, last = _day(record[14:21], "first day"), _day(record[21:28], "last day")  # 15–28
    if not re.fullmatch(r"[1-7 .]{7}", days := record[28:35]) or not days.strip(" ."):  # 29–35
        raise ValueError(f"the days {days!r} are not digits from 1 to 7")
    if first is not None and last is not None and last < first:
        raise ValueError(f"the period {record[14:21]} to {record[21:28]} ends before it starts")
    if (rate := record[35]) not in " 12":  # 36
        raise ValueError(f"the frequency {rate!r} is neither blank nor 2")
    weekdays = tuple(sorted({int(digit) for digit in days if digit.isdigit()}))
    return Repeat(weekdays, first, carrier.last_day if last is None else last, 2 if rate == "2" else 1)


def _listing(line: int, record: str, carrier: _Carrier) -> Listing:
    if len(record.rstrip()) < 70:
        raise ValueError("the leg record is cut short")
    origin, destination = record[36:39], record[54:57]
    if not (origin + destination).isalnum():
        raise ValueError(f"{origin!r} and {destination!r} are not two airport codes")
    flight = record[2:5].strip() + (record[5:9].strip().lstrip("0") or "0") + record[1].strip()
    # The aircraft's times, at 44–47 and 58–61; the passengers' times are next to them.
    departure = _minutes(record[43:47].strip() or record[39:43], "departure")
    arrival = _minutes(record[57:61].strip() or record[61:65], "arrival")
    offsets = _variation(record[47:52]), _variation(record[65:70])
    written = (0, 0) if carrier.mode == "U" else offsets
    fleet, repeat = record[72:75].strip(), _repeat(record, carrier)
    return Listing(
        line, "", flight, origin, destination, "", fleet, departure, arrival, False, None, *written, *offsets, repeat
    )


def _after(leg: Listing, before: Listing) -> Listing:
    """Move a flight's later leg to a later day, if it lists the earlier leg's days but leaves before that lands."""
    if leg.repeat != before.repeat or leg.origin != before.destination:
        return leg
    start = before.departure - (before.departure_offset or 0)
    landing = start + ((before.arrival or 0) - (before.arrival_offset or 0) - start) % DAY
    days = -((leg.departure - (leg.departure_offset or 0) - landing) // DAY)
    return leg.later(days * DAY, leg.id) if days > 0 else leg


def read_ssim(text: str, log: ReadingLog, times: str | None) -> ListedFlights:
    listings: list[Listing] = []
    carrier, left_out, modes = _Carrier("U" if times == "utc" else "L" if times else ""), Counter[str](), set()
    itinerary, closed = "", True
    for line, record in _records(text):
        try:
            if record[0] == "2":
                if record[1] not in "UL":
                    raise ValueError(f"the time mode {record[1]!r} is neither U nor L")
                end = record[21:28]
                carrier, closed = _Carrier(record[1], _day(end, "last day") if end.strip() else None), False
            elif record[0] == "3" and record[148] == "L":
                left_out["flown by another carrier"] += 1
            elif record[0] == "3" and record[72:75] in _SURFACE:
                left_out["for surface transport"] += 1
            elif record[0] == "3":
                leg = _listing(line, record, carrier)
                follows = record[1:11] == itinerary and record[11:13] != "01"
                listings.append(_after(leg, listings[-1]) if follows else leg)
                itinerary = record[1:11]
                modes.add(carrier.mode)
            elif record[0] == "5":
                closed = True
            elif record[0] not in "14#":
                raise ValueError(f"a record starts with a digit from 1 to 5, not with {record[0]!r}")
        except ValueError as error:
            log.bad(line, str(error))
    if "" in modes:
        log.warn("no type 2 record gives the time mode, so local times are assumed; if they are not, use --times utc")
    if not closed:
        log.warn("the last carrier has no trailer record; the file may be cut short")
    kinds = " and ".join(sorted({"UTC" if mode == "U" else "local times" for mode in modes}))
    log.note(f"SSIM with {counted(len(listings), 'leg record')}, in {kinds}")
    for cause, count in left_out.items():
        log.note(f"left out {counted(count, 'record')} {cause}")
    log.lossy = True
    return ListedFlights(listings)
