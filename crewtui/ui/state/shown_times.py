"""The clock on which times are shown and typed: base, local or UTC."""

import re
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache

from crewtui.text import WEEKDAYS, View, arrival_text
from models.domain.schedule import DAY, HOUR, Clock, Leg, Period, Schedule, clock_text, to_datetime, to_minute

MODES: tuple[View, ...] = ("base", "local", "utc")
MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
ONE_CLOCK = Clock()


@dataclass(frozen=True)
class Times:
    schedule: Schedule
    mode: View
    base: str

    @property
    def label(self) -> str:
        if not self.schedule.clocks:
            return "one clock"
        return {"base": f"{self.base} time", "local": "local times", "utc": "UTC"}[self.mode]

    def clock(self, airport: str) -> Clock:
        if self.mode == "utc":
            return ONE_CLOCK
        return self.schedule.clocks.get(airport if self.mode == "local" else self.base, ONE_CLOCK)

    def reading(self, minute: int, airport: str) -> int:
        return int(self.clock(airport).local(minute)) if self.schedule.clocks else minute

    def minute(self, reading: int, airport: str) -> int:
        """The first moment at which the airport's clock shows this reading."""
        clocks = self.schedule.clocks
        if self.mode == "local" and clocks and airport not in clocks:
            raise ValueError(f"the zone of {airport} is not known; switch to base time or UTC first")
        clock = self.clock(airport)
        for offset in sorted({clock.offset, *(offset for _, offset in clock.changes)}, reverse=True):
            if clock.local(reading - offset) == reading:
                return reading - offset
        raise ValueError(f"{clock_text(reading)} does not exist on that day, as the clocks go forward")

    def day(self, reading: int) -> str:
        return day_name(reading // DAY, self.schedule.period)

    def moment(self, minute: int) -> str:
        """A time that belongs to no airport: on the base's clock, unless UTC is shown."""
        reading = self.reading(minute, self.base)
        return f"{self.day(reading)} {clock_text(reading)}"

    def departure(self, leg: Leg) -> int:
        return self.reading(leg.departure, leg.origin)

    def arrival_text(self, leg: Leg) -> str:
        """With the days after the departure's, as in 00:35+1."""
        return arrival_text(self.departure(leg), self.reading(leg.arrival, leg.destination))


@lru_cache(maxsize=4096)
def day_name(day: int, period: Period) -> str:
    """Shorter than a full date, and with the weekday that planners think in."""
    if period is Period.DAILY:
        return f"day {day + 1}"
    if period is Period.WEEKLY:
        return WEEKDAYS[day % 7]
    try:
        date = to_datetime(day * DAY)
    except OverflowError:
        return ""
    return f"{WEEKDAYS[date.weekday()]} {date.day:02} {MONTHS[date.month - 1]}"


def parse_clock(text: str) -> int:
    match = re.fullmatch(r"(\d{1,2})[:.]?([0-5]\d)", text.strip())
    if not match or (minute := int(match[1]) * HOUR + int(match[2])) > DAY:
        raise ValueError("a time of day, such as 07:25")
    return minute


def parse_date(text: str) -> int:
    try:
        date = datetime.strptime(text.strip(), "%Y-%m-%d")
    except ValueError:
        raise ValueError("a date, such as 2026-03-01") from None
    if not 1900 <= date.year < 3000:
        raise ValueError("a year from 1900 to 2999")
    return to_minute(date)


def parse_moment(text: str, times: Times) -> int:
    """The minute for a date and a time of day on the base's clock. A date alone is its midnight."""
    day, *time = text.replace("T", " ").split(maxsplit=1)
    return times.minute(parse_date(day) + (parse_clock(time[0]) if time else 0), times.base)


def parse_shift(text: str) -> int:
    """Minutes, from 45, -1:30 or +2d."""
    match = re.fullmatch(r"([+-]?)\s*(?:(\d{1,3})\s*d|(\d{1,3}):([0-5]\d)|(\d{1,5}))", text.strip().lower())
    if not match:
        raise ValueError("minutes, H:MM or days, such as 20, -1:30 or 2d")
    days, hours, minutes, bare = (int(part or 0) for part in match.groups()[1:])
    return (-1 if match[1] == "-" else 1) * (days * DAY + hours * HOUR + minutes + bare)
