"""What a column's cells look like, and the columns of a table without a header."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import combinations
from statistics import median

from crewtui.files.cells import unguarded
from crewtui.files.flights.values.dates import split_stamp
from crewtui.files.flights.values.times import NUMBER, clock_unit, parse_offset, parse_time
from crewtui.files.flights.values.weekdays import weekdays_in
from models.domain.schedule import DAY, HOUR

ROUTE = re.compile(
    r"(\w{3,5})\s*(?:[-–—/>→]|->|\sto\s|\s|(?-i:(?<=^[A-Z]{3})(?=[A-Z]{3}$)))\s*(\w{3,5})", re.IGNORECASE
)
TIMES = re.compile(r"(\d\d?[:.]?\d\d)\s*[-–—/]\s*(\d\d?[:.]?\d\d(?:\s?\+\d)?)")
CANCELLED = re.compile(r"cancel|(cnl|cxl|cnx)d?\b|annul|storn|gestrichen|odwo|ακυρ", re.IGNORECASE)
_OFF = {"0", "0.0", "0.00", "n", "no", "non", "nein", "nee", "nej", "false", "falsch", "faux", "falso", ".", "_", "·"}
_PLAIN = re.compile(r"[0-9][0-9:./+T-]*( [0-9:+-]+)?")  # most cells, which need no cleaning
_UNSEEN = dict.fromkeys([0xAD, 0x200B, 0x200E, 0x200F, 0x2060])
NOTHING = {"", "-", "--", "—", "–", "n/a", "#n/a", "na", "nan", "nat", "null", "none", "\\n"}


def text_of(cell: str) -> str:
    """A name, without the guards and stray characters that a spreadsheet adds."""
    text = unguarded(cell if cell.isascii() else unicodedata.normalize("NFC", cell.translate(_UNSEEN)).strip())
    text = text.rstrip("\x00")
    return text[1:-1] if len(text) > 1 and text[0] == text[-1] == "'" else text


def are_clean(cells: Sequence[str]) -> bool:
    """Whether `text_of` would change none of these. One look at a column is far quicker than one at each cell."""
    text = "".join(cells)
    return text.isascii() and not any(mark in text for mark in "'=\x00")


def value_of(cell: str) -> str:
    """A time, a date or a number in plain characters; empty for the usual ways to write nothing."""
    if _PLAIN.fullmatch(cell):
        return cell
    text = " ".join(unicodedata.normalize("NFKC", text_of(cell)).split()).removeprefix("'")
    if re.fullmatch(r"\d([.,]\d+)?[eE][+-]\d\d?", text):  # a spreadsheet's scientific format
        return f"{float(text.replace(',', '.')):.10f}".rstrip("0").rstrip(".")
    return "" if is_nothing(text) else text


def is_nothing(text: str) -> bool:
    return text.lower() in NOTHING


def is_ticked(cell: str) -> bool:
    return not is_nothing(cell) and cell.lower() not in _OFF


@lru_cache(maxsize=8192)
def period_in(cell: str) -> tuple[str, ...]:
    """The two dates in a cell such as 05JAN26-18JAN26; nothing for any other."""
    text = value_of(cell)[:60]
    for gap in re.finditer(r"\s*(?:\.\.|[-–—/~]|\s(?:to|until|thru|bis|au|al|a)\s)\s*|\s", text):
        first, last = text[: gap.start()], text[gap.end() :]
        if kind_of(first) == "date" and (kind_of(last) == "date" or last.upper() == "UFN"):
            return first, last
    return ()


@lru_cache(maxsize=8192)
def kind_of(cell: str) -> str:
    """One of stamp, date, number, clock, offset and text; empty for an empty cell."""
    if not (text := value_of(cell)):
        return ""
    day, time = split_stamp(text)
    if day:
        return "stamp" if time else "date"
    if NUMBER.fullmatch(time):
        return "number"
    if re.match(r"\d\d?\s?:\d|\d{3,4}\s?[+(zl]|\d\d?(\.\d\d|h\d\d)|\d{1,4}\s?[ap]\.?m", time, re.IGNORECASE):
        return "clock"
    with suppress(ValueError):
        parse_offset(time)
        return "offset" if any(map(str.isdigit, time)) else "text"
    return "text"


def column_kind(cells: Sequence[str]) -> str:
    kinds = Counter(kind for cell in cells if (kind := kind_of(cell)))
    if kinds["stamp"] and all(
        re.match(r"0?0:00|12:00(:00)? ?AM", split_stamp(value_of(c))[1] or "0:00") for c in cells
    ):
        return "midnight"  # dates, most likely
    if kinds["stamp"] > kinds["date"] / 10:
        kinds["stamp"] += kinds.pop("date", 0)  # a midnight may be written as a bare date
    return kinds.most_common(1)[0][0] if kinds else ""


def are_weekdays(cells: Sequence[str]) -> bool:
    return sum(bool(weekdays_in(value_of(cell))) for cell in cells) > len(cells) / 2


def _minutes(cells: Sequence[str]) -> list[int] | None:
    """The times of day, if most of the cells are."""
    texts = [split_stamp(value_of(cell))[1] for cell in cells]
    unit, minutes = clock_unit(texts)[0], []
    for text in texts:
        try:
            minutes.append(parse_time(text, unit).minute)
        except ValueError:
            minutes.append(-1)
    return minutes if minutes.count(-1) < len(minutes) / 2 else None


def _is_arrival(departures: Sequence[str], cells: Sequence[str]) -> bool:
    """Times that follow the departures by a few hours are arrivals; others are lengths."""
    kind, starts, ends = column_kind(cells), _minutes(departures), _minutes(cells)
    if kind == "stamp":
        return True
    if not starts or not ends or (kind == "number" and column_kind(departures) != "number"):
        return False
    if kind == "number" and median(map(len, cells)) < 3:
        return False
    lengths = [(end - start) % DAY for start, end in zip(starts, ends, strict=True)]
    return median(lengths) <= max(median(ends), 3 * HOUR)


def _airport_columns(columns: Sequence[Sequence[str]], kinds: list[str]) -> tuple[int, int] | None:
    """The two columns of names that have most in common: a network leaves the airports that it arrives at."""

    def likeness(pair: tuple[int, int]) -> tuple[int, bool]:
        first, second = ({cell.upper() for cell in columns[place]} for place in pair)
        return len(first & second), all(re.fullmatch(r"[A-Z]{3,4}", name) for name in first | second)

    names = [place for place, kind in enumerate(kinds) if kind == "text" and not are_weekdays(columns[place])]
    pairs = [(a, b) for a, b in combinations(names, 2) if columns[a] != columns[b] and any(likeness((a, b)))]
    return max(pairs, key=likeness, default=None)


def guess_columns(columns: Sequence[Sequence[str]]) -> dict[str, int]:
    """What each column holds, by its cells and its place. The order of the paper's table breaks ties."""
    kinds = ["period" if cells and period_in(cells[0]) else column_kind(cells) for cells in columns]
    if not (airports := _airport_columns(columns, kinds)):
        return {}
    found = {"from": airports[0], "to": airports[1]}
    dates = [place for place, kind in enumerate(kinds) if kind == "date"]
    times = [place for place, kind in enumerate(kinds) if kind in ("clock", "stamp")]
    numbers = [place for place, kind in enumerate(kinds) if kind == "number"]
    times = times or [
        p for p in numbers if p > airports[0] and _minutes(columns[p]) and len(max(columns[p], key=len)) > 2
    ]
    if not times:
        return found
    found["departure"] = times[0]
    for place in sorted(
        {*times[1:], *(place for place in numbers if place > times[0])}, key=lambda p: (p not in times, p)
    ):
        if "arrival" not in found and "duration" not in found:
            found["arrival" if _is_arrival(columns[times[0]], columns[place]) else "duration"] = place
    spare = [place for place, kind in enumerate(kinds) if kind in ("text", "number") and place not in found.values()]
    last = max(found.values())
    for place in spare:
        cells = columns[place]
        # Before the airports, 135 is a flight number, unless another column has those.
        is_plain = place > last or not "".join(cells).isdigit() or ("flight" in found and all(map(weekdays_in, cells)))
        if are_weekdays(cells) and max(map(len, cells)) > (2 if is_plain else 3):
            found.setdefault("days", place)
        elif place < airports[0]:
            found["flight"] = place
        elif place == last + 1 == len(columns) - 1:
            found["aircraft"] = place
    if "period" in kinds:
        return found | {"period": kinds.index("period")}
    roles = ("valid_from", "valid_to") if "days" in found and len(dates) == 2 else ("date", "arrival_date")
    return found | dict(zip(roles, dates, strict=False))
