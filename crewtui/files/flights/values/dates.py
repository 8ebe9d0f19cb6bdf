"""Dates, and whether a column has the day or the month first."""

import re
from collections.abc import Collection, Iterable
from datetime import date, datetime, timedelta
from functools import lru_cache

from crewtui.files.flights.values.vocabulary import folded
from models.domain.schedule import EPOCH

ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
LONGEST_SEASON = 400  # days
# What spreadsheets put before a bare time of day.
_TIME_ONLY = re.compile(
    r"(?:1899\D12\D3[01]|(?:3[01]\D12|12\D3[01])\D1899|190[04]\D0?1\D0?[012]|0?[012]\D0?[01]\D1900)"
)
_MONTHS = (
    "jan ene gen sty",
    "feb fev lut",
    "mar mrz mrt maa mae",
    "apr avr abr kwi",
    "may mai mag mei maj",
    "jun juin giu cze",
    "jul juil lug lip",
    "aug aou ago sie",
    "sep set wrz",
    "oct okt ott out paz",
    "nov lis",
    "dec dez dic gru",
)
_MONTH = {name: number for number, names in enumerate(_MONTHS, 1) for name in names.split()}
_NAME, _YEAR = r"[^\W\d_]{3,10}\.?", r"(?:\d{4}|\d\d)(?![\d:])"
_DATE = re.compile(
    rf"""(?:[^\W\d_]{{2,10}}\.?,?\s+)??
    ( \d{{4}}[-/.年]\s?(?:\d\d?|{_NAME})[-/.月]\s?\d\d?日?
    | \d\d?[-/.]\s?\d\d?[-/.]\s?{_YEAR}
    | \d\d?(?:st|nd|rd|th|er)?[-/.\s]*(?:de\s)?{_NAME}[-/,\s]*(?:de\s)?{_YEAR}
    | {_NAME}[-/\s]*\d\d?(?:st|nd|rd|th)?[-/,\s]+{_YEAR}
    | (?:19|20)\d{{6}}(?=\D|\d{{4}}|$)
    ) (?:\.0+$|[T_,.\s]*(?:at\s|-\s)?) (.*)""",
    re.VERBOSE | re.IGNORECASE | re.DOTALL,
)
_ISO = re.compile(r"2\d{3}-\d\d-\d\d[ T]\d")  # a fast path for the commonest form
_SERIAL = re.compile(r"[2-7]\d{4}(?:[.,]\d+)?")
_WITHOUT_YEAR = re.compile(
    rf"""(?:[^\W\d_]{{2,10}}\.?,?\s+)??
    ( \d\d?(?:st|nd|rd|th)?[-/.\s]*({_NAME}) | ({_NAME})[-\s]\d\d?(?:st|nd|rd|th)? ) (?:[,\s]+(\d\d?:\d\d.*))?""",
    re.VERBOSE,
)
# Without a time after it or a header above it, 02/03 is not taken for a date.
_TWO_NUMBERS = re.compile(r"\d\d?[-/]\d\d?|\d\d?\.\d\d?\.|\d\d\.\d\d")
_TWO_NUMBERS_AND_TIME = re.compile(r"(\d\d?[-/]\d\d?|\d\d?\.\d\d?\.)\s+(\d\d?:\d\d.*)")
LEAP_YEAR = 10_957  # its first day, 1 January 2000
_UNIX = re.compile(r"1\d{9}(?:000|\.0+)?")
_NUMBERS = re.compile(r"(\d\d?)([-/.])\s?(\d\d?)[-/.]\s?(\d+)")


def split_stamp(text: str) -> tuple[str, str]:
    """The date and the time of day in a cell; either may be empty."""
    if _ISO.match(text):
        return text[:10], text[11:]
    if match := _DATE.match(text):
        return ("" if _is_time_only(match[1]) else match[1]), match[2] or ""
    if _SERIAL.fullmatch(text):  # a spreadsheet's count of days
        moment = datetime(1899, 12, 30) + timedelta(minutes=round(float(text.replace(",", ".")) * 1440))
        return moment.date().isoformat(), "" if text.isdigit() else f"{moment:%H:%M}"
    if _UNIX.fullmatch(text):
        moment = EPOCH + timedelta(seconds=int(text[:10]))
        return moment.date().isoformat(), f"{moment:%H:%M:%S}Z"
    if (match := _WITHOUT_YEAR.fullmatch(text)) and _month(match[2] or match[3]):
        return match[1], match[4] or ""
    if match := _TWO_NUMBERS_AND_TIME.fullmatch(text):
        return match[1], match[2]
    return "", text


def _month(name: str) -> int:
    return _MONTH.get(folded(name)[:4]) or _MONTH.get(folded(name)[:3], 0)


def lacks_year(text: str) -> bool:
    named = (match := _WITHOUT_YEAR.fullmatch(text)) and _month(match[2] or match[3])
    return bool(named or _TWO_NUMBERS.fullmatch(text))


def month_name(text: str) -> str:
    """The month that a number or a name stands for, as in Mar; empty if it stands for none."""
    number = int(text) if text.isdecimal() and len(text) <= 2 else _month(text) if text.rstrip(".").isalpha() else 0
    return _MONTHS[number - 1][:3].title() if 1 <= number <= len(_MONTHS) else ""


@lru_cache(maxsize=4096)
def _is_time_only(text: str) -> bool:
    return bool(_TIME_ONLY.fullmatch(text))


def is_serial(text: str) -> bool:
    return bool(_SERIAL.fullmatch(text))


def _fields(text: str, order: str) -> tuple[str, int, int]:
    if re.fullmatch(r"\d{8}", text):
        return text[:4], int(text[4:6]), int(text[6:])
    numbers = re.findall(r"\d+", text)
    if names := re.findall(r"[a-z]{3,}", folded(text)):
        day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
        return year, _month(names[0]), int(day)
    first, second, third = numbers
    if len(first) == 4 or (order == "ymd" and len(third) == 2):
        return first, int(second), int(third)
    return (third, int(first), int(second)) if order == "mdy" else (third, int(second), int(first))


def parse_date(text: str, order: str, earliest: int | None = None) -> int:
    """Days from 1970. A date without a year is the first such day from `earliest` on."""
    if lacks_year(text):
        if earliest is None:
            raise ValueError("has no year; give it with --dates FIRST..LAST")
        years = (f"{text} {date_of(earliest).year + later}" for later in (0, 1))
        days = days_of(years, "mdy" if order == "ymd" else order).values()
        if coming := [day for day in days if day >= earliest]:
            return coming[0]
        raise ValueError(f"is no day of the year from {date_of(earliest)} on")
    try:
        digits, month, day = _fields(text, order)
        year = int(digits) + (0 if len(digits) > 2 else 2000 if int(digits) < 70 else 1900)
        if 1950 <= year < 2200:
            return day_number(date(year, month, day))
    except (ValueError, IndexError):
        pass
    form = f" with the {ORDERS[order]}" if _NUMBERS.fullmatch(text) else ", such as 2026-03-02"
    raise ValueError(f"is not a date{form}")


def year_before(number: int) -> int:
    day = date_of(number)
    return day_number(date(day.year - 1, day.month, min(day.day, 28) if day.month == 2 else day.day))


def day_number(day: date) -> int:
    return (day - EPOCH.date()).days


def date_of(number: int) -> date:
    return EPOCH.date() + timedelta(days=number)


@lru_cache(maxsize=1024)
def compact(number: int) -> str:
    """A day as it stands in an id: 20260302."""
    return f"{date_of(number):%Y%m%d}"


def unclear(texts: Iterable[str]) -> list[str]:
    """The dates whose meaning depends on the order."""
    return [text for text in dict.fromkeys(texts) if _NUMBERS.fullmatch(text) or _TWO_NUMBERS.fullmatch(text)]


def days_of(texts: Iterable[str], order: str, earliest: int = LEAP_YEAR) -> dict[str, int]:
    """Those of the texts that are dates, with their days."""
    days = {}
    for text in texts:
        try:
            days[text] = parse_date(text, order, earliest)
        except ValueError:
            continue
    return days


def possible_orders(texts: Collection[str], spans: Collection[tuple[str, str, int]] = ()) -> list[str]:
    """The orders that fit these ambiguous dates best. Orders that give the same dates count once.

    `spans` are (a date, a later one, the most days between them), such as those of a departure and its arrival.
    """
    readings = {order: days_of(texts, order) for order in ORDERS}

    def misfit(order: str) -> tuple[int, int, bool, bool]:
        days = readings[order]
        jumps = sum(not -1 <= days[b] - days[a] <= most for a, b, most in spans if a in days and b in days)
        too_long = max(days.values(), default=0) - min(days.values(), default=0) > LONGEST_SEASON
        # Nobody writes the month first with dots, and a short year comes first only when nothing else fits.
        unusual = order == "ymd" or (order == "mdy" and all("." in text for text in texts))
        return len(texts) - len(days), jumps, too_long, unusual

    least = min(map(misfit, ORDERS))
    best = [order for order in ORDERS if misfit(order) == least]
    return best[:1] if all(readings[order] == readings[best[0]] for order in best) else best


def reading(text: str, order: str) -> str:
    """The date in words, as in 1 February 2026."""
    days = days_of([text], order)
    return f"{date_of(days[text]):%d %B{'' if lacks_year(text) else ' %Y'}}".lstrip("0") if days else "no date"
