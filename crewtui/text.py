"""The shared ways to show text, money, gaps and times."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Literal
from unicodedata import combining, east_asian_width

from models.domain.schedule import DAY, HOUR, Period, Schedule, clock_text, to_datetime

WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
View = Literal["base", "local", "utc"]

_TIMES = [clock_text(minute) for minute in range(DAY)]
_INVISIBLE = (*range(0x7F, 0xA0), *range(0x2028, 0x202F), *range(0x2066, 0x206A), *range(0xD800, 0xE000))
_HARMLESS = {code: 0x2400 + code for code in range(0x20)} | dict.fromkeys(_INVISIBLE, 0xFFFD)


def printable(text: str) -> str:
    """One line that cannot steer a terminal: a control character becomes its picture, such as ␛."""
    return text if text.isprintable() else text.translate(_HARMLESS)


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def some(names: Iterable[str], most: int = 5) -> str:
    """The first few names, and how many more there are."""
    listed = list(names)
    return ", ".join(listed[:most]) + (f" and {len(listed) - most:,} more" if len(listed) > most else "")


def shortened(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"


def money(amount: float, signed: bool = False) -> str:
    """880, or 27,438.75; with `signed`, +880 or −880."""
    digits = f"{abs(amount):,.2f}".removesuffix(".00")
    return digits if digits == "0" else ("−" if amount < 0 else "+" if signed else "") + digits


def gap_text(gap: float | None) -> str:
    """A proved gap in per cent. One that is not closed never reads as zero."""
    if gap is None:
        return "unknown"
    return "<0.01%" if 0 < gap < 0.0001 else f"{gap:,.2%}"


@lru_cache(maxsize=256)
def offset_text(minutes: int) -> str:
    return f"{'-' if minutes < 0 else '+'}{abs(minutes) // HOUR:02}:{abs(minutes) % HOUR:02}"


@lru_cache(maxsize=1024)
def _date_text(day: int) -> str:
    return to_datetime(day * DAY).date().isoformat()


def day_text(minute: int, period: Period) -> str:
    """The date or the weekday of a minute; empty in a daily schedule."""
    if period is Period.DATED:
        return _date_text(minute // DAY)
    return WEEKDAYS[minute // DAY % 7] if period is Period.WEEKLY else ""


def moment_text(minute: int, period: Period) -> str:
    """07:25, Mon 07:25 or 2026-03-02 07:25."""
    return f"{day_text(minute, period)} {clock_text(minute)}".lstrip()


def arrival_text(departure: int, arrival: int) -> str:
    """The arrival's time of day, with +1 when it is on the day after the departure."""
    days = arrival // DAY - departure // DAY
    return clock_text(arrival) + (f"{days:+}" if days else "")


def shown_minute(minute: int, airport: str, schedule: Schedule, view: View = "local", base: str = "") -> int:
    """A minute as read on the airport's clock, on the base's, or in UTC."""
    return minute if view == "utc" else int(schedule.clock(base if view == "base" else airport).local(minute))


def stamp(minute: int, airport: str, schedule: Schedule) -> str:
    """A time as files hold it: HH:MM or YYYY-MM-DD HH:MM at the airport, with its offset where that is known."""
    clock = schedule.clocks.get(airport)
    local = clock.local(minute) if clock else minute
    text = (
        f"{_date_text(local // DAY)} {_TIMES[local % DAY]}" if schedule.period is Period.DATED else _TIMES[local % DAY]
    )
    return text + offset_text(local - minute) if schedule.clocks else text


def width(text: str) -> int:
    """The terminal cells that a text takes."""
    if text.isascii():
        return len(text)
    return sum(0 if combining(letter) else 2 if east_asian_width(letter) in "WF" else 1 for letter in text)


def aligned(rows: Sequence[Sequence[str]], right: Iterable[int] = ()) -> list[str]:
    """Rows as lines of padded columns, made printable. The columns numbered in `right` align to the right."""
    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(width, column)) for column in zip(*cells, strict=True)]
    to_right = set(right)

    def padded(cell: str, column: int) -> str:
        space = " " * (widths[column] - width(cell))
        return space + cell if column in to_right else cell + space

    return ["  ".join(padded(cell, column) for column, cell in enumerate(row)).rstrip() for row in cells]
