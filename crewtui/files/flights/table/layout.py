"""Finds the table in a grid: its header and the meaning of its columns."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import cached_property
from itertools import zip_longest

from crewtui.files.flights.formats.grid import COMMENT, Grid, Row
from crewtui.files.flights.options import COLUMNS, OWN_MARK, ReadOptions, UnreadableTable, is_column_name
from crewtui.files.flights.table.headerless import Guess
from crewtui.files.flights.table.headers import match_columns, missing_columns, unusable
from crewtui.files.flights.values.content import kind_of, text_of
from crewtui.files.flights.values.vocabulary import folded, meaning_of
from crewtui.text import some
from models.domain.errors import InputError

HEADER_WITHIN, SAMPLE, PREVIEW = 100, 120, 8  # rows
_KINDS_OF_TIME = {"utc", "local", "scheduled", "actual"}
# The meanings that a heading above several columns can qualify.
_SPANNED = {"start", "end", "link", "place", "town", "code", "time", "date", "hour", "minute", "day", "zone"}
_SPANNED |= _KINDS_OF_TIME
_ALIASES = {"origin": "from", "destination": "to", "tail": "aircraft", "departure_date": "date"}


@dataclass
class FlightTable:
    grid: Grid
    headers: list[str]  # "column 1" and so on where there is no header
    start: int  # the place among the grid's rows where the body begins
    found: dict[str, int] = field(default_factory=dict)
    rivals: list[tuple[str, int]] = field(default_factory=list)
    has_header: bool = True
    unknown: list[str] = field(default_factory=list)  # headers that the user named and that are not there
    named: dict[str, int | None] = field(default_factory=dict)  # the columns that the user named
    ticks: dict[int, int] = field(default_factory=dict)  # by weekday, where each has a column
    beside: dict[str, int] = field(default_factory=dict)  # columns that complete another, such as AM or PM
    second: dict[int, int] = field(default_factory=dict)  # where a row has two legs: a place, and its twin
    sections: dict[int, str] = field(default_factory=dict)  # by line: a day that heads the legs below it
    on_trial: set[str] = field(default_factory=set)  # names that were given by look alone
    barred: dict[tuple[str, int], str] = field(default_factory=dict)  # a name and a place that failed a trial, and why
    cancelled: set[int] = field(default_factory=set)  # lines

    def match(self) -> None:
        """Give the columns their meanings, anew."""
        cells = sample(self.grid, self.start, len(self.headers))
        self.ticks, self.beside, self.second = {}, {}, {}
        if self.has_header:
            spoken = ["" if header == f"column {n}" else header for n, header in enumerate(self.headers, 1)]
            self.found, self.rivals = match_columns(spoken, cells, self.named, self.barred)
        else:
            guess = Guess(cells, self.named, self.barred)
            self.found, self.rivals, self.on_trial = guess.found, guess.rivals, guess.on_trial

    @property
    def header_row(self) -> tuple[str, ...]:
        """As the file has it; the lower row, if there are two."""
        return tuple(self.grid.rows[self.start - 1][1]) if self.has_header else ()

    @property
    def is_saved_form(self) -> bool:
        """Whether the product may have written it."""
        is_whole = {"id", "from", "to", "departure", "duration"} <= self.found.keys()
        return is_whole and all(header == name for name, header in self.columns.items())

    @property
    def spare(self) -> list[int]:
        used = {*self.found.values(), *self.ticks.values(), *self.beside.values(), *self.second.values()}
        return [place for place in range(len(self.headers)) if place not in used]

    @property
    def own(self) -> dict[str, int]:
        """The places of the flights' own columns: the spare ones that have a plain name."""
        places: dict[str, int] = {}
        for place in self.spare:
            if is_column_name(name := self.headers[place].removeprefix(OWN_MARK)):
                places.setdefault(name, place)
        return places

    @property
    def remarks(self) -> list[str]:
        """The titles and the closing lines."""
        rows = self.grid.rows
        closing = [row for row in rows[-3:] if sum(map(bool, row[1])) < 3]
        return [" ".join(cells) for _, cells in rows[: max(0, self.start - 1)] + closing]

    @cached_property
    def body(self) -> list[Row]:
        rows = self.grid.rows[self.start :]
        return [row for row in rows if row[0] not in self.grid.comments] or [r for r in rows if len(r[1]) > 2]

    @cached_property
    def sparse_rows(self) -> list[Row]:
        """Those with two filled cells at most, such as headings."""
        return [
            row for row in self.grid.rows if len(row[1]) < 3 or ("" in row[1] and row[1].count("") >= len(row[1]) - 2)
        ]

    @property
    def missing(self) -> list[str]:
        return missing_columns(self.found)

    @property
    def rank(self) -> tuple[int, int, int]:
        return -len(self.unknown), -len(self.missing), len(self.found)

    @property
    def columns(self) -> dict[str, str]:
        return {name: self.headers[place] for name, place in sorted(self.found.items(), key=lambda item: item[1])}

    @property
    def preview(self) -> tuple[tuple[str, ...], ...]:
        width = len(self.headers)
        return tuple((*cells, *[""] * width)[:width] for _, cells in self.body[:PREVIEW])

    def refusal(self, message: str) -> UnreadableTable:
        return UnreadableTable(message, self.columns, tuple(self.headers), self.preview)


def sampling_step(rows: int) -> int:
    """It is odd, as legs often alternate between out and back."""
    return max(1, rows // SAMPLE) | 1


def sample(grid: Grid, start: int, width: int) -> list[list[str]]:
    """Columns of cells from all over the body."""
    step = sampling_step(len(grid.rows) - start)
    rows = [(line, cells) for line, cells in grid.rows[start::step] if sum(map(bool, cells)) > 2]
    rows = [row for row in rows if row[0] not in grid.comments] or rows
    return [[cells[place] if place < len(cells) else "" for _, cells in rows] for place in range(width)]


def column_name(given: str) -> str:
    """The name in COLUMNS that the user means."""
    name = _ALIASES.get(given.lower(), given.lower().replace("-", "_"))
    if name not in COLUMNS:
        near = get_close_matches(name, COLUMNS, n=1)
        hint = f"did you mean {near[0]}?" if near else f"the names are {', '.join(COLUMNS)}"
        raise InputError(f"--column: {given} is no column's name; {hint}")
    return name


def _matched(table: FlightTable, options: ReadOptions) -> FlightTable:
    """With the columns that the user names, by header or by place, and then the others."""
    fixed = table.named
    spelt = [folded(header) for header in table.headers]
    for given, header in options.columns:
        name = column_name(given)
        if header in table.headers and header:
            fixed[name] = table.headers.index(header)
        elif header and folded(header.strip()) in spelt:
            fixed[name] = spelt.index(folded(header.strip()))
        elif header.lower() in ("", "none"):
            fixed[name] = None
        elif header.isdecimal() and len(header) < 6 and 1 <= int(header) <= len(spelt):
            fixed[name] = int(header) - 1
        else:
            table.unknown.append(header)
    table.match()
    return table


def is_wordy(cells: Sequence[str]) -> bool:
    return all(kind_of(cell) in ("", "text") for cell in cells) and sum(map(bool, cells)) >= 2


def _header_rows(grid: Grid) -> Iterator[tuple[list[str], int]]:
    """Each row that could be the header, alone and joined with the next, and where the body would begin."""
    rows = [[text_of(cell) for cell in cells] for _, cells in grid.rows[: HEADER_WITHIN + 1]]
    for place, cells in enumerate(rows[:HEADER_WITHIN]):
        cells = [COMMENT.sub("", cells[0], count=1).strip() or cells[0], *cells[1:]]
        if sum(kind_of(cell) == "text" for cell in cells) < 2 or any(kind_of(c) in ("clock", "stamp") for c in cells):
            continue
        if is_wordy(cells) or sum(bool(meaning_of(cell)[0]) for cell in cells) > 3:
            yield cells, place + 1
        below = rows[place + 1] if place + 1 < len(rows) else []
        stands_alone = {"start", "end"} <= {word for cell in below for word in meaning_of(cell)[0]}
        stands_alone &= sum(bool(meaning_of(cell)[0] & _KINDS_OF_TIME) for cell in cells) < 2
        worded = [cell for cell in below if len(cell) > 1]  # not the M, T, W or 1, 2, 3 above ticks
        if is_wordy(worded) and not stands_alone and sum(bool(meaning_of(c)[0]) for c in worded) > len(worded) / 2:
            over = [next(filter(None, reversed(cells[: n + 1])), "") for n in range(len(below))]
            above = zip_longest(cells, over, below, fillvalue="")
            yield [_joined(own, spanning, low) for own, spanning, low in above], place + 2


def _joined(own: str, spanning: str, below: str) -> str:
    """A header of two rows. A heading that spans columns stands in the first of them."""
    says, about = meaning_of(spanning)[0], meaning_of(below)[0]
    carries = says & {"start", "end", "valid", *_KINDS_OF_TIME} and about and about <= _SPANNED
    top = own or spanning * bool(carries and not (says & {"start", "end"} and about & {"start", "end"}))
    return top if top == below else f"{top} {below}".strip()


def _with_header(grid: Grid, options: ReadOptions) -> FlightTable | None:
    best: FlightTable | None = None
    for headers, start in _header_rows(grid):
        if best and not best.missing and not best.unknown and start > best.start + 2:
            break
        table = FlightTable(grid, [header or f"column {n}" for n, header in enumerate(headers, 1)], start)
        _matched(table, options)
        # On a tie, take the row nearest the legs. A first leg without numbers is not a header.
        if not best or table.rank > best.rank or (table.rank == best.rank and table.found and start == best.start + 1):
            best = table
    return best


def _without_header(grid: Grid, options: ReadOptions) -> FlightTable | None:
    filled = [
        (place, cells) for place, (line, cells) in enumerate(grid.rows[:HEADER_WITHIN]) if line not in grid.comments
    ]
    legs = [(place, cells) for place, cells in filled if sum(map(bool, cells)) > 3 and not is_wordy(cells)]
    if not legs:
        return None
    width = Counter(len(cells) for _, cells in legs).most_common(1)[0][0]
    table = FlightTable(grid, [f"column {n + 1}" for n in range(width)], legs[0][0], has_header=False)
    return _matched(table, options)


def find_table(grid: Grid, options: ReadOptions) -> FlightTable | None:
    """The best reading of a grid, which may still lack columns; None if it holds nothing like a table."""
    headed = _with_header(grid, options)
    if headed and not headed.missing:
        return headed
    bare = _without_header(grid, options)
    # A row of words as wide as the legs, right above them, is a header even if none of its words is known.
    if headed and bare and headed.start >= bare.start - 1 and len(headed.headers) >= len(bare.headers):
        named = sum(not header.startswith("column ") for header in headed.headers)
        if len(headed.found) > 1 or (named >= len(bare.headers) - 1 and grid.separator):
            return headed
    return bare if bare and (not bare.missing or not headed or len(headed.found) < 2) else headed


def require_columns(table: FlightTable, name: str) -> None:
    headers = f"its columns are {some(table.headers, 30)}"
    if table.unknown:
        raise table.refusal(f"{name}: --column: no header is {table.unknown[0]!r}; {headers}")
    if table.missing and not table.body and table.found.keys() >= {"departure", "arrival"}:
        raise table.refusal(f"{name}: it holds no legs")
    if table.missing:
        guess = Guess(sample(table.grid, table.start, len(table.headers)), {})
        guessed = guess.proposed | guess.found
        wanted = [word for missing in table.missing for word in missing.split(" or ")]
        places = {
            word: guessed[word] for word in wanted if word in guessed and guessed[word] not in table.found.values()
        }
        spare = {word: table.headers[place] if table.has_header else str(place + 1) for word, place in places.items()}
        options = (f"--column {w}={h}" if h.isalnum() else f'--column "{w}={h}"' for w, h in spare.items())
        example = "HEADER" if table.has_header else "NUMBER"
        hint = f"perhaps {' '.join(options)}" if spare else f"name it with --column {wanted[0]}={example}"
        failed = [
            f"{table.headers[place]} will not do, as {why}" for (w, place), why in table.barred.items() if w in wanted
        ]
        facts = "; ".join(
            [*failed, headers if table.has_header else f"it has {len(table.headers)} columns and no header"]
        )
        raise table.refusal(f"{name}: no column was found for {', '.join(table.missing)}; {facts}; {hint}")
    for cause in unusable(table.found, {given for given, place in table.named.items() if place is not None}):
        raise table.refusal(f"{name}: --column: {cause}")
