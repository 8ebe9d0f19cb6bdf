"""The types of profile values: how each is read from TOML or typed text, and written back."""

import math
import re
import tomllib
from abc import ABC, abstractmethod
from dataclasses import dataclass
from datetime import date, time
from typing import Any

from models.domain.schedule import DAY, EPOCH, HOUR, clock_text, hours_text

LARGEST = 10**9


class Kind(ABC):
    """Values are hashable. `read` and `parse` raise ValueError with the cause; the caller adds the key."""

    unit: str  # shown beside a field
    example: str

    @abstractmethod
    def read(self, raw: Any) -> Any:
        """The value of what TOML holds."""

    def write(self, value: Any) -> Any:
        return value

    def parse(self, text: str) -> Any:
        """The value of what a person typed."""
        return self.read(text.strip().strip("\"'"))

    def show(self, value: Any) -> str:
        """The text that `parse` reads back."""
        return str(self.write(value))

    def refuse(self, raw: Any, wanted: str) -> ValueError:
        return ValueError(f"{raw!r} is not {wanted}, such as {self.example}")


class Duration(Kind):
    unit, example = "H:MM", "8:30"

    def __init__(self, longest: int = 366 * DAY) -> None:
        self.longest = longest

    def read(self, raw: Any) -> int:
        text = raw.strftime("%H:%M") if isinstance(raw, time) and not raw.second else str(raw).strip()
        if not (match := re.fullmatch(r"(\d{1,9})(?::([0-5]\d))?", text)):
            raise self.refuse(raw, "a length of time in H:MM or whole minutes")
        minutes = int(match[1]) * HOUR + int(match[2]) if match[2] else int(match[1])
        if minutes > self.longest:
            raise ValueError(f"{raw} is above the greatest value, {hours_text(self.longest)}")
        return minutes

    def write(self, value: int) -> str:
        return hours_text(value)


class TimeOfDay(Duration):
    unit, example = "HH:MM", "06:00"

    def read(self, raw: Any) -> int:
        try:
            if (minutes := super().read(raw)) <= DAY:
                return minutes
        except ValueError:
            pass
        raise self.refuse(raw, "a time of day")

    def write(self, value: int) -> str:
        return "24:00" if value == DAY else clock_text(value)


@dataclass(frozen=True)
class Count(Kind):
    unit: str
    least: int = 0
    most: int = LARGEST
    example: str = "4"

    def read(self, raw: Any) -> int:
        if not re.fullmatch(r"\d{1,18}", str(raw).strip()):
            raise self.refuse(raw, "a whole number")
        if int(raw) < self.least:
            raise ValueError(f"{raw} is below the least value, {self.least}")
        if int(raw) > self.most:
            raise ValueError(f"{raw} is above the greatest value, {self.most:,}")
        return int(raw)


@dataclass(frozen=True)
class Amount(Kind):
    unit: str
    example: str = "100"
    most: float = LARGEST

    def read(self, raw: Any) -> float:
        try:
            number = float(str(raw))
        except ValueError:
            number = math.nan
        if not number >= 0:
            raise self.refuse(raw, "a number from 0 up")
        if number > self.most:
            raise ValueError(f"{raw} is above the greatest value, {self.most:,}")
        return int(number) if number.is_integer() else number


class Flag(Kind):
    unit, example = "yes/no", "true"

    def read(self, raw: Any) -> bool:
        word = str(raw).strip().lower()
        if word not in ("true", "yes", "on", "false", "no", "off"):
            raise self.refuse(raw, "true or false")
        return word in ("true", "yes", "on")

    def show(self, value: bool) -> str:
        return "yes" if value else "no"


@dataclass(frozen=True)
class Name(Kind):
    unit: str
    example: str
    capitals: bool = False

    def read(self, raw: Any) -> str:
        if isinstance(raw, bool) or not isinstance(raw, str | int) or not (name := str(raw).strip()):
            raise self.refuse(raw, "a name")
        return name.upper() if self.capitals else name


@dataclass(frozen=True)
class OneOf(Kind):
    words: tuple[str, ...]

    def __post_init__(self) -> None:
        vars(self).update(unit="/".join(self.words), example=self.words[0])

    def read(self, raw: Any) -> str:
        if (word := str(raw).strip().lower()) not in self.words:
            raise ValueError(f"{raw!r} is none of {', '.join(self.words)}")
        return word


class Longitude(Kind):
    unit, example = "degrees", "-73.8"

    def read(self, raw: Any) -> float:
        if not re.fullmatch(r"[-+]?\d{1,3}(\.\d*)?", str(raw).strip()) or abs(float(raw)) > 180:
            raise self.refuse(raw, "a longitude from -180 to 180")
        return float(raw)


class Date(Kind):
    """Held as the text YYYY-MM-DD, which sorts as dates do."""

    unit, example = "date", "2026-05-30"

    def read(self, raw: Any) -> str:
        try:
            return date.fromisoformat(str(raw).strip()).isoformat()
        except ValueError:
            raise self.refuse(raw, "a date") from None


def day_number(text: str) -> int:
    """The day of a dated schedule that a `Date` names."""
    return (date.fromisoformat(text) - EPOCH.date()).days


class Dates(Kind):
    """Held as the text FIRST..LAST. Either end may be empty."""

    unit, example = "date..date", "2026-05-05..2026-05-31"

    def read(self, raw: Any) -> str:
        ends = [end.strip() for end in str(raw).split("..")]
        if len(ends) > 2 or not any(ends):
            raise self.refuse(raw, "a first and a last date")
        first, last = (end and DATE.read(end) for end in (ends[0], ends[-1]))
        if last and first > last:
            raise ValueError(f"{raw} ends before it starts")
        return f"{first}..{last}"


class ExpressionText(Kind):
    """Held as it was written. Its meaning depends on the rest of the profile, which therefore checks it."""

    unit, example = "expression", "length <= 4:00"

    def read(self, raw: Any) -> str:
        if not isinstance(raw, str | int | float) or not str(raw).strip():
            raise self.refuse(raw, "an expression in quotes")
        return str(raw).rstrip()

    def parse(self, text: str) -> str:
        return self.read(text)


def inline_toml(text: str) -> Any:
    try:
        return tomllib.loads(f"value = {text}")["value"]
    except (ValueError, RecursionError):
        return None


@dataclass(frozen=True)
class ListOf(Kind):
    item: Kind
    unit: str
    example: str
    separator: str = ", "  # its first character splits typed text; a comma also gives way to spaces between names
    unique: bool = True

    def read(self, raw: Any) -> tuple[Any, ...]:
        items = [self.item.read(item) for item in (raw if isinstance(raw, list | tuple) else [raw])]
        if not items and not self.unique:
            raise self.refuse(raw, "a list with at least one value")
        return tuple(dict.fromkeys(items) if self.unique else items)

    def write(self, value: tuple[Any, ...]) -> list[Any]:
        return [self.item.write(item) for item in value]

    def parse(self, text: str) -> tuple[Any, ...]:
        if isinstance(raw := inline_toml(text), list):
            return self.read(raw)
        splitter = r"[,+\s]" if self.item is AIRPORT or self.unit == "days" else re.escape(self.separator[0])
        parts = [part for part in re.split(splitter, text.strip().strip("[]")) if part.strip()]
        return self.read([self.item.parse(part) for part in parts])

    def show(self, value: tuple[Any, ...]) -> str:
        return self.separator.join(self.item.show(item) for item in value)


@dataclass(frozen=True)
class Table(Kind):
    """Held as (key, value) pairs in the order of the keys."""

    key: Kind
    value: Kind
    unit: str
    example: str

    def read(self, raw: Any) -> tuple[tuple[Any, Any], ...]:
        if isinstance(raw, tuple):
            raw = dict(raw)
        if not isinstance(raw, dict):
            raise self.refuse(raw, "a table")
        return self._rows([(self.key.read(key), self.value.read(value)) for key, value in raw.items()])

    def write(self, value: tuple[tuple[Any, Any], ...]) -> dict[str, Any]:
        return {self.key.show(key): self.value.write(item) for key, item in value}

    def parse(self, text: str) -> tuple[tuple[Any, Any], ...]:
        if isinstance(raw := inline_toml(text), dict):
            return self.read(raw)
        rows = [row.partition("=") for row in re.split(r"[,;\n]", text.strip().strip("{}")) if row.strip()]
        if not all(equals for _, equals, _ in rows):
            raise self.refuse(text, "a table")
        return self._rows([(self.key.parse(key), self.value.parse(value)) for key, _, value in rows])

    def show(self, value: tuple[tuple[Any, Any], ...]) -> str:
        return ", ".join(f"{self.key.show(key)}={self.value.show(item)}" for key, item in value)

    def _rows(self, rows: list[tuple[Any, Any]]) -> tuple[tuple[Any, Any], ...]:
        keys = [key for key, _ in rows]
        if repeated := [key for key in keys if keys.count(key) > 1]:
            raise ValueError(f"the row {self.key.show(repeated[0])} is given twice")
        return tuple(sorted(rows))


class TableOfTables(Table):
    """Typed as rows, of which the first of each table has that table's key before it: `3=00:00=15:00, 06:00=16:00`."""

    def parse(self, text: str) -> tuple[tuple[Any, Any], ...]:
        if isinstance(raw := inline_toml(text), dict):
            return self.read(raw)
        tables = [table.partition("=") for table in re.split(r"[,;\n](?=[^,;=]*=[^,;=]*=)", text) if table.strip()]
        if not all(equals for _, equals, _ in tables):
            raise self.refuse(text, "a table of tables")
        return self._rows([(self.key.parse(key), self.value.parse(rows)) for key, _, rows in tables])

    def show(self, value: tuple[tuple[Any, Any], ...]) -> str:
        return "; ".join(f"{self.key.show(key)}={self.value.show(rows)}" for key, rows in value)


DURATION = Duration()
TIME_OF_DAY = TimeOfDay()
FLAG = Flag()
DATE = Date()
EXPRESSION = ExpressionText()
LEGS = Count("legs")
SHARE = Amount("share", "0.5", most=100)
MONEY = Amount("cost")
AIRPORT = Name("airport", "ATH", capitals=True)
AIRPORTS = ListOf(AIRPORT, "airports", "ATH, SKG")
