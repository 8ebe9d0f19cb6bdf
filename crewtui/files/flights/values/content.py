"""What a column's cells look like."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import lru_cache

from crewtui.files.cells import ERROR_NAMES, unguarded
from crewtui.files.flights.values.dates import LONGEST_SEASON, is_serial, split_stamp
from crewtui.files.flights.values.times import NUMBER, parse_offset
from crewtui.files.flights.values.weekdays import weekdays_in

ROUTE = re.compile(
    r"(\w{3,5})\s*(?:[-–—/>→]|->|\sto\s|\s|(?-i:(?<=^[A-Z]{3})(?=[A-Z]{3}$)))\s*(\w{3,5})", re.IGNORECASE
)
TIMES = re.compile(r"(\d\d?[:.]?\d\d)\s*[-–—/]\s*(\d\d?[:.]?\d\d(?:\s?\+\d)?)")
CANCELLED = re.compile(r"cancel|(cnl|cxl|cnx)d?\b|annul|storn|gestrichen|odwo|ακυρ", re.IGNORECASE)
ERROR = re.compile(rf"{ERROR_NAMES}|#{{4,}}|Err:5\d\d", re.IGNORECASE)  # #### is a value too wide for its column
FLIGHT_NUMBER = re.compile(r"(?:[A-Z]{2,3}|[A-Z]\d|\d[A-Z])?[ -]?\d{1,4}[A-Z]{0,2}(?:\.0)?", re.IGNORECASE)
REGISTRATION = re.compile(r"[A-Z0-9]{1,2}-[A-Z0-9]{3,5}|N\d[0-9A-Z]{2,4}|(?:JA|HL)\d[0-9A-Z]{3}")
_TYPE = re.compile(  # the common families, by their IATA, ICAO and makers' names
    r"""A-?3[0-8]\d\S* | A22[01]\S* | A[12]\dN | 3(18|19|20|21|[3458]0|[345][239]|[23][A-Z]) | 22[13] | BCS[13]
      | (B-?)?7[0-8]7\S* | B7[0-8]\w | 7[0-8][A-Z] | 73[3-9] | 7M\d | B3\dM | MD-?[189]\d
      | ATR?[ -]?[4-7]\S* | DH[48C]\S* | Q[2-4]00 | ERJ\S* | E1?[79][05W] | E29[05] | CRJ?-?\d\S*
      | (AIRBUS|BOEING|EMBRAER|BOMBARDIER|CANADAIR|FOKKER|SAAB|DASH|DE\ HAVILLAND|MCDONNELL|CRJ|ERJ)\b.*""",
    re.VERBOSE | re.IGNORECASE,
)
_OFF = {"n", "no", "non", "nein", "nee", "nej", "false", "falsch", "faux", "falso", ".", "_", "·"}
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
    text = value_of(cell).lower()
    return bool(text) and text not in _OFF and not re.fullmatch(r"0+([.,]0+)?", text)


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
    if re.fullmatch(r"\d{3,4} [A-Z]{1,3}T(?: ?\+\d)?|[01] days?,? \d\d?:[\d:]+", time):  # 0715 CST, 0 days 07:15:00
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


def share(test: Callable[[str], object], cells: Iterable[str]) -> float:
    """Of the filled cells, the part that passes a test."""
    passed = [bool(test(cell)) for cell in cells if not is_nothing(cell)]
    return sum(passed) / max(1, len(passed))


def are_types(cells: Iterable[str]) -> bool:
    """Whether these are well-known types of aircraft. Among many, a few may be rare ones."""
    return share(_TYPE.fullmatch, set(cells)) > 0.75


def are_dates(cells: Iterable[str]) -> bool:
    """Whether any of these is a date. Bare numbers count days only if all do, and within one season."""
    texts = set(filter(None, map(value_of, cells)))
    if texts and all(map(is_serial, texts)):
        days = [int(text[:5]) for text in texts]
        return max(days) - min(days) <= LONGEST_SEASON
    found = [text for text in texts if kind_of(text) in ("date", "stamp") or period_in(text)]
    return len(found) == len(texts) > 0 or not all(is_serial(text) or text.isdigit() for text in found)
