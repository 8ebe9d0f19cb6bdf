"""The parts of a report, in no particular form. A cell knows its unit, so that each form can show it properly."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from crewtui.text import day_text, money
from models.domain.schedule import DAY, HOUR, Period, clock_text, to_datetime


class Money(float):
    """An amount with two decimals."""


class Hours(float):
    """A sum of time in minutes, such as credit."""


class Length(int):
    """A length of time in minutes that stands among times of day, such as a rest."""


class Share(float):
    """A fraction, shown in per cent."""


class Moment(int):
    """A minute of a dated schedule, on some local clock."""


class Date(int):
    """The first minute of a day of a dated schedule."""


class TimeOfDay(int):
    """Minutes since midnight."""


class Change(NamedTuple):
    """A difference, shown with its sign."""

    amount: float


Cell = str | float | Change
Row = Sequence[Cell]
DIFFERENCE = "Difference"


def moment(minute: int, period: Period) -> Moment | TimeOfDay:
    return Moment(minute) if period is Period.DATED else TimeOfDay(minute % DAY)


def length_text(minutes: int) -> str:
    """As in 21h 05m, which nobody takes for five past nine."""
    return f"{minutes // HOUR}h {minutes % HOUR:02}m"


def _unsigned_text(cell: float) -> str:
    size = abs(cell)
    match cell:
        case Money():
            return f"{size:,.2f}"
        case Hours():
            return f"{round(size) // HOUR:,}:{round(size) % HOUR:02}"
        case Share():
            return f"{size:.2%}"
        case Length():
            return length_text(int(size))
    return money(size)


def cell_text(cell: Cell) -> str:
    match cell:
        case str():
            return cell
        case Moment():
            return to_datetime(cell).isoformat(" ", "minutes")
        case Date():
            return day_text(cell, Period.DATED)
        case TimeOfDay():
            return clock_text(cell)
    amount, plus = (cell.amount, "+") if isinstance(cell, Change) else (cell, "")
    digits = _unsigned_text(amount)
    return digits if not set(digits) & set("123456789") else ("−" if amount < 0 else plus) + digits


def change(first: Cell, second: Cell) -> Cell:
    """The first less the second; empty unless both are numbers."""
    if isinstance(first, int | float) and isinstance(second, int | float):
        return Change((float if type(first) is int else type(first))(first - second))
    return ""


def share(part: float, whole: float) -> Cell:
    return Share(part / whole) if whole else ""


class Table(NamedTuple):
    """The first column names each row. `groups` is a second header, above the first: a title starts a group."""

    title: str
    header: Sequence[str]
    rows: Sequence[Row]
    total: Row = ()
    note: str = ""
    groups: Sequence[str] = ()
    is_ranked: bool = False  # its first rows matter most, so a short form may leave out the others
    sheet: str = ""  # in a workbook

    @property
    def numeric(self) -> list[int]:
        """The columns that hold figures, which align to the right."""
        columns = enumerate(zip(*self.rows, strict=True))
        figures = [place for place, cells in columns if any(not isinstance(x, str | Moment | TimeOfDay) for x in cells)]
        blank = [n for n in range(1, len(self.header)) if all(row[n] == "" for row in self.rows)]
        return figures + blank


class Tally(NamedTuple):
    """One plan's rows by their names, before they are put beside another plan's."""

    rows: Mapping[str, Row]
    total: Row = ()


def without_empty_columns(table: Table) -> Table:
    kept = [n for n in range(len(table.header)) if not n or any(row[n] != "" for row in table.rows)]

    def cut(row: Row) -> list[Cell]:
        return [row[n] for n in kept] if row else []

    header = [table.header[n] for n in kept]
    return table._replace(header=header, rows=[cut(row) for row in table.rows], total=cut(table.total))


def tabulated(title: str, header: Sequence[str], tallies: Mapping[str, Tally], compared: Sequence[str]) -> Table:
    """One plan's tally whole, or the `compared` columns of two, by the plans' names. The last gets a difference."""
    first, *others = tallies.values()
    if not others:
        rows = [[name, *cells] for name, cells in first.rows.items()]
        return Table(title, header, rows, ["Total", *first.total] if first.total else ())
    places = [header.index(column) - 1 for column in compared]

    def beside(name: str, ours: Row | None, theirs: Row | None) -> Row:
        ours, theirs = ours or _zeros(theirs or ()), theirs or _zeros(ours or ())
        pairs = [cell for place in places for cell in (ours[place], theirs[place])]
        return [name, *pairs, change(*pairs[-2:])]

    second = others[0]
    names = dict.fromkeys([*first.rows, *second.rows])
    return Table(
        title,
        [header[0], *[*tallies] * len(places), DIFFERENCE],
        [beside(name, first.rows.get(name), second.rows.get(name)) for name in names],
        beside("Total", first.total, second.total) if first.total else (),
        groups=["", *(text for column in compared for text in (column, "")), ""],
    )


def _zeros(like: Iterable[Cell]) -> Row:
    return ["" if isinstance(cell, str | Share | Change) else type(cell)(0) for cell in like]
