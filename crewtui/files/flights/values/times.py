"""Times of day, lengths of time and UTC offsets. What a bare number means is decided from its whole column."""

import re
from collections.abc import Collection
from statistics import median
from typing import Literal, NamedTuple

from crewtui.files.flights.values.dates import split_stamp
from models.domain.schedule import DAY, HOUR

Unit = Literal["hhmm", "h.mm", "hours", "minutes", "days", "seconds", "none"]
UNIT_NAMES = {
    "hhmm": "hours and minutes, as in 0725",
    "h.mm": "hours and minutes, as in 7.25 for 7:25",
    "hours": "decimal hours",
    "minutes": "minutes",
    "days": "a spreadsheet's fractions of a day",
    "seconds": "seconds",
}
_MINUTES_IN = {"hours": HOUR, "minutes": 1, "days": DAY, "seconds": 1 / 60}
NUMBER = re.compile(r"(\d{1,6}|(?=[.,]\d))(?:[.,](\d{1,20}))?")
_TIME = re.compile(
    r"""(?:(?P<after>[01])\sdays?,?\s)?
        (?: (?P<hour>\d\d?)\s?(?:(?:[:hu]|\.(?=\d\d\.\d\d))\s?(?P<minute>\d\d)
                              (?:[:.](?P<second>\d\d)(?:[.,]\d+)?)? | h)
          | (?P<number>\d{1,6}(?:[.,]\d{1,20})?|[.,]\d{1,20}) )
        \s*(?:(?P<half>[ap])\.?\s?(?:m\.?)?|h|hrs?|uhr|uur)?
        \s*(?:(?P<local>l|lt|local)|(?P<utc>z|utc|gmt))?
        \s*(?P<offset>[+-](?:\d\d?:\d\d|\d{4}|\d\d)|(?<=utc|gmt)[+-]\d)?(?:\[[\w/+-]+\])?
        \s*(?:\(?(?:(?P<days>[+-]\s?\d)\s?(?:d|days?)? | (?P<next>\+|next\sday))\)?)?
        \*?""",
    re.VERBOSE,
)
_LENGTH = re.compile(
    r"(?:pt)?(?:(\d{1,3}(?:[.,]\d+)?)\s?(?:h|hrs?|hours?|std)\.?)?\s?(?:(\d{1,4})\s?(?:m|mins?|minutes?|')?\.?)?(?:0+s)?"
)
_OFFSET = re.compile(r"(?:utc|gmt)?\s?([+-]?)\s?(?:(\d\d?):(\d\d)(?::00)?|(\d{1,4})(?:[.,](\d+))?)")
WIDEST_OFFSET = 15 * HOUR


class WrittenTime(NamedTuple):
    minute: int
    days: int | None = None  # as in 0035+1
    offset: int | None = None
    mark: str = ""  # "utc" or "local", where the cell says
    seconds: bool = False  # the time had seconds, which were dropped


def _plain(text: str) -> str:
    return text.lower().replace("−", "-").replace("–", "-")


def _numbers(texts: Collection[str]) -> list[tuple[str, str]]:
    """The whole and the decimal digits of each text that is a number."""
    return [(found[1] or "0", found[2] or "") for text in texts if (found := NUMBER.fullmatch(text))]


def _value(number: tuple[str, str]) -> float:
    return float(f"{number[0]}.{number[1]}0")


def _decimal_unit(numbers: list[tuple[str, str]]) -> tuple[Unit, bool]:
    """Whether 7.25 is 7:25 or a quarter past seven, and whether that is sure."""
    decimals = [digits.ljust(2, "0") for _, digits in numbers if digits.strip("0")]
    if any(len(digits.rstrip("0")) > 2 for digits in decimals):
        return "hours", True
    decimals = [digits[:2] for digits in decimals]
    impossible = sum(digits >= "60" for digits in decimals)
    if set(decimals) <= {"25", "50", "75"} and (impossible or any(digits == "5" for _, digits in numbers)):
        return "hours", bool(impossible)
    return ("hours", True) if impossible >= max(2, len(decimals) / 5) else ("h.mm", True)


def clock_unit(texts: Collection[str], in_minutes: bool = False) -> tuple[Unit, bool]:
    """What the bare numbers among these times of day are, and whether that is sure."""
    parsed = [match for text in texts if (match := _TIME.fullmatch(_plain(text)))]
    numbers = _numbers([match["number"] for match in parsed if match["number"] and not match["half"]])
    values = [_value(number) for number in numbers]
    if in_minutes or not numbers:
        return "minutes" if in_minutes else "none", True
    if not all(value.is_integer() for value in values):
        if max(values) < 2 and any(len(digits) != 2 or digits >= "60" for _, digits in numbers):
            return "days", True
        if median(values) <= 24:
            return _decimal_unit(numbers)
    if len(numbers) < len(parsed) / 2:
        return ("h.mm" if any(digits for _, digits in numbers) else "none"), True
    if max(values) <= 24 and all(len(whole) <= 2 for whole, _ in numbers):
        return ("h.mm", True) if all(len(digits) == 2 for _, digits in numbers) else ("hours", True)
    padded = any(whole.startswith("0") and len(whole) > 1 for whole, _ in numbers)
    impossible = sum(value % 100 >= 60 for value in values)
    return ("minutes", False) if impossible >= max(3, len(values) / 5) and not padded else ("hhmm", True)


def _minutes_of(number: str, unit: Unit) -> int:
    whole, decimals = _numbers([number])[0]
    if unit in _MINUTES_IN:
        return round(_value((whole, decimals)) * _MINUTES_IN[unit])
    if len(decimals) > 2 and whole == "0":
        return round(_value((whole, decimals)) * DAY)
    if unit == "hhmm" and len(decimals) == 1 and decimals != "0":  # 0.5 could be 0:50, 0:30 or noon
        raise ValueError
    if (unit == "h.mm" or decimals.strip("0")) and len(whole) <= 2 and len(decimals.rstrip("0")) <= 2:
        hour, minute = int(whole), int(decimals.ljust(2, "0")[:2])
    elif not decimals.strip("0") and (len(whole) > 2 or unit == "hhmm"):
        hour, minute = divmod(int(whole[:4] if len(whole) == 6 else whole), 100)
    else:
        raise ValueError
    if minute >= HOUR:
        raise ValueError
    return hour * HOUR + minute


def parse_time(text: str, unit: Unit = "none") -> WrittenTime:
    try:
        if not (match := _TIME.fullmatch({"noon": "12:00", "midnight": "0:00"}.get(text.lower()) or _plain(text))):
            raise ValueError
        if match["number"]:
            minute = _minutes_of(match["number"], "h.mm" if match["half"] else unit)
        elif int(match["minute"] or 0) < HOUR and int(match["second"] or 0) <= 60:
            minute = int(match["hour"]) * HOUR + int(match["minute"] or 0)
        else:
            raise ValueError
        if match["half"] and minute < 13 * HOUR:
            minute = minute % (12 * HOUR) + (12 * HOUR if match["half"] == "p" else 0)
        elif match["half"] == "a" or minute > (2 * DAY if match["number"] and unit in ("days", "minutes") else DAY):
            raise ValueError
        offset = parse_offset(match["offset"]) if match["offset"] else 0 if match["utc"] else None
    except ValueError:
        raise ValueError("is not a time, such as 07:25") from None
    days = int(match["days"].replace(" ", "")) if match["days"] else 1 if match["next"] else None
    days = 1 if match["after"] == "1" else days
    mark = "local" if match["local"] else "utc" if match["utc"] and not match["offset"] else ""
    return WrittenTime(minute, days, offset, mark, bool(int(match["second"] or 0)))


def duration_units(texts: Collection[str], named: Unit | None) -> tuple[list[Unit], bool]:
    """What the bare numbers among these lengths may be, the likeliest first, and whether that one is sure.

    `named` is the unit that the header gives.
    """
    numbers = _numbers(texts)
    values = [_value(number) for number in numbers]
    if not numbers:
        return ["minutes"], True
    unit: Unit
    if named in ("minutes", "seconds") and (median(values) > 10 or all(value.is_integer() for value in values)):
        unit, sure = named, True
    elif any(len(whole) in (4, 5) and whole[0] == "0" for whole, _ in numbers):
        unit, sure = "hhmm", True
    elif median(values) > 20:
        unit, sure = ("hhmm" if named == "hhmm" else "seconds" if min(values) >= 1500 else "minutes"), True
    elif all(value.is_integer() for value in values) and not any(digits for _, digits in numbers):
        unit, sure = named or ("hours" if max(values) <= 12 else "minutes"), bool(named) or max(values) > 12
    elif median(values) < 0.3 and max(values) < 1:
        unit, sure = "days", True
    else:
        decimals = {digits for _, digits in numbers if digits.strip("0")}
        could_be_minutes = all(len(digits) <= 2 and digits.ljust(2, "0") < "60" for digits in decimals)
        like_minutes = all(digits.ljust(2, "0")[-1] in "05" for digits in decimals) and any(
            len(digits) == 2 and digits not in ("25", "50") for digits in decimals
        )
        unit = "h.mm" if could_be_minutes and (like_minutes or named == "hhmm") else "hours"
        sure = not could_be_minutes or (unit == "hours" and (named == "hours" or decimals <= {"5"}))
    others: list[Unit] = ["minutes", "hours", "h.mm", "hhmm", "days"]
    return [unit, *(other for other in others if other != unit)], sure


def could_be_hhmm(texts: Collection[str]) -> bool:
    """Whether many lengths such as 55, 130 and 205 skip 60 to 99 in every hundred, as minutes would not."""
    values = {int(whole) for whole, _ in _numbers(texts)}
    return len(values) >= 12 and min(values) // 100 < max(values) // 100 and all(value % 100 < 60 for value in values)


def parse_duration(text: str, unit: Unit = "minutes") -> int:
    plain = split_stamp(text)[1].lower().removeprefix("0 days ") if not NUMBER.fullmatch(text) else text
    try:
        if NUMBER.fullmatch(plain):
            minutes = _minutes_of(plain, unit)
        elif clock := re.fullmatch(r"(\d{1,3}):([0-5]\d)(?::([0-5]\d))?\s?(?:h|hrs?|(\+1))?", plain):
            minutes = int(clock[1]) * HOUR + int(clock[2]) + (int(clock[3] or 0) >= 30) + DAY * bool(clock[4])
        elif plain and (words := _LENGTH.fullmatch(plain)):
            minutes = round(float((words[1] or "0").replace(",", ".")) * HOUR) + int(words[2] or 0)
        else:
            minutes = parse_time(plain).minute if plain.endswith("m") else 0  # a spreadsheet's 1:30 AM
    except ValueError:
        minutes = 0
    if minutes <= 0:
        raise ValueError("is not a length of time above 0, such as 90 or 1:30")
    return minutes


def offsets_in_minutes(texts: Collection[str]) -> bool:
    """Whether a column counts its offsets in minutes: no zone is at -240 in hours and minutes, or -400 in minutes."""
    values = [abs(int(text)) for text in texts if re.fullmatch(r"[+-]?[1-9]\d{1,2}", text)]
    return all(value % 15 == 0 for value in values) and any(v % 100 not in (0, 30, 45) or v < 100 for v in values)


def parse_offset(text: str, in_minutes: bool = False) -> int:
    """Minutes ahead of UTC, from +02:00, -400, 5.5 or UTC+2."""
    plain = _plain(text).strip("()")
    if plain in ("z", "utc", "gmt"):
        return 0
    if match := _OFFSET.fullmatch(plain):
        sign, hours, minutes, whole, decimals = match.groups()
        if whole and in_minutes:
            hours, minutes = divmod(int(whole), HOUR)
        elif whole and len(whole) > 2:
            hours, minutes = divmod(int(whole), 100)
        elif whole:
            hours, minutes = (
                whole,
                int(decimals) if decimals in ("30", "45") else round(float(f".{decimals or 0}") * 60),
            )
        if int(minutes) < HOUR and (offset := int(hours) * HOUR + int(minutes)) <= WIDEST_OFFSET:
            return -offset if sign == "-" else offset
    raise ValueError("is not a UTC offset, such as +02:00")
