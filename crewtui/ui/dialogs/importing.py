"""How a file was understood, and the means to correct it."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from crewtui.files.flights import COLUMNS, Imported, ReadOptions, UnreadableTable, parse_dates
from crewtui.files.flights.options import CHOICES, OWN_MARK, SKIP_HINT
from crewtui.text import width as text_width
from crewtui.ui.dialogs.chooser import Chooser, MenuItem
from crewtui.ui.dialogs.dialog import Key, Sheet
from crewtui.ui.dialogs.form import Field, Form
from crewtui.ui.dialogs.leg_form import leg_text
from crewtui.ui.draw.lines import Line, cell, span, wrapped
from crewtui.ui.draw.theme import TextStyles
from crewtui.ui.state.shown_times import Times
from models.domain.errors import InputError

PREVIEW_ROWS = 3
WIDEST = 19
Previewable = Imported | UnreadableTable


def _preview(source: Previewable, styles: TextStyles, width: int) -> list[Line]:
    """The file's first rows under what each column became. The columns in use come first."""
    meaning = {header: name for name, header in source.columns.items()}
    own = source.schedule.columns if isinstance(source, Imported) else {}
    kept = (header for header in source.headers if header.removeprefix(OWN_MARK) in own)
    meaning = dict.fromkeys(kept, "(kept)") | meaning
    used = set(source.columns.values())
    places = sorted(range(len(source.headers)), key=lambda place: source.headers[place] not in used)
    lines: list[Line] = [[] for _ in range(2 + len(source.preview[:PREVIEW_ROWS]))]
    for place in places:
        header = source.headers[place]
        texts = [
            meaning.get(header, "–"),
            header,
            *(row[place] if place < len(row) else "" for row in source.preview[:PREVIEW_ROWS]),
        ]
        size = min(WIDEST, max(map(text_width, texts)))
        body = styles.text if header in meaning else styles.muted
        for line, text, style in zip(
            lines, texts, (styles.key, body + styles.strong, *[body] * PREVIEW_ROWS), strict=False
        ):
            line += [cell(text, size, style), span("  ")]
    return [*lines, []] if places else []


def import_lines(source: str, outcome: Imported | InputError, styles: TextStyles, width: int) -> list[Line]:
    lines = _preview(outcome, styles, width) if isinstance(outcome, Previewable) else []
    if isinstance(outcome, InputError):
        text = str(outcome).replace(f"; {SKIP_HINT}", "")  # the dialog has keys for that
        return [*lines, *wrapped(text.removeprefix(f"{source}: ").removeprefix(f"{source}, "), width, styles.bad)]
    for place, note in enumerate(outcome.notes):
        lines += wrapped(note.removeprefix(f"{source}: "), width, styles.muted if place else styles.strong)
    lines += [
        line
        for warning in outcome.warnings
        for line in wrapped("! " + warning.removeprefix(f"{source}: "), width, styles.accent)
    ]
    times = Times(outcome.schedule, "local", "")
    lines += [[], [span("The first legs" + (", in local times" if outcome.schedule.clocks else ""), styles.title)]]
    return [*lines, *([span(f"{leg.id}  {leg_text(leg, times)}")] for leg in outcome.schedule.legs[:PREVIEW_ROWS])]


def import_dialog(source: str, outcome: Imported | InputError, said: str = "") -> Sheet:
    """`said` is the result of the user's last step."""
    keys = [Key("enter", "Take flights")] if isinstance(outcome, Imported) else []
    if isinstance(outcome, Previewable):
        keys += [Key("b", "Bad rows")] if outcome.bad_rows else []
        keys += [Key("s", "Skip them")] if isinstance(outcome, UnreadableTable) and outcome.has_good_rows else []
        keys += [Key("c", "Columns")] if outcome.headers else []
    keys += [Key("o", "Options"), Key("l", "Layout")]
    if isinstance(outcome, Imported) and outcome.could_repeat:
        keys.append(Key("r", "Repeat"))

    def lines(styles: TextStyles, width: int) -> list[Line]:
        top = [*wrapped(said, width, styles.good), []] if said else []
        return [*top, *import_lines(source, outcome, styles, width)]

    sheet = Sheet(f"Import {Path(source).name}", lines, keys, 110)
    sheet.way_out = "Cancel"
    return sheet


def meaning_chooser(columns: Mapping[str, str]) -> Chooser[str]:
    choices = [
        MenuItem(name, name, f"{text}{f' ← {columns[name]}' if name in columns else ''}")
        for name, text in COLUMNS.items()
    ]
    return Chooser("Which value is to come from another column?", choices, width=90)


def header_chooser(name: str, source: Previewable) -> Chooser[str]:
    """Its answer is a place from 1, as headers may repeat, or "" for no column."""
    choices = [
        MenuItem(
            str(place + 1), header, ", ".join(row[place] for row in source.preview[:PREVIEW_ROWS] if place < len(row))
        )
        for place, header in enumerate(source.headers)
    ]
    return Chooser(f"The column for “{name}”", [*choices, MenuItem("", "(none)", "no column holds it")])


def _choice(name: str, label: str, options: ReadOptions) -> Field:
    words = CHOICES[name]
    hint = f"{', '.join(words[:-1])} or {words[-1]}"

    def parse(text: str) -> str | None:
        if text.strip() and text.strip().lower() not in words:
            raise ValueError(hint)
        return text.strip().lower() or None

    return Field(name, label, getattr(options, name) or "", parse, hint, words)


def _zones(text: str) -> tuple[tuple[str, str], ...]:
    pairs = [pair.partition("=") for pair in text.replace(",", " ").split()]
    if not all(airport and zone for airport, _, zone in pairs):
        raise ValueError("such as ATH=Europe/Athens")
    return tuple((airport.upper(), zone) for airport, _, zone in pairs)


def options_form(options: ReadOptions) -> Form[ReadOptions]:
    dates = "..".join(day.isoformat() for day in options.dates or ())
    zones = ", ".join(map("=".join, options.zones))
    fields = [
        _choice("times", "Times", options),
        _choice("date_order", "Date order", options),
        Field(
            "dates", "Dates", dates, lambda text: parse_dates(text) if text.strip() else None, "2026-03-02..2026-03-08"
        ),
        Field(
            "fleets",
            "Fleets",
            ", ".join(options.fleets),
            lambda text: tuple(text.replace(",", " ").split()),
            "320, 321",
        ),
        Field("zones", "Zones", zones, _zones, "ATH=Europe/Athens"),
        Field("sheet", "Sheet", options.sheet or "", lambda text: text.strip() or None, "of a workbook"),
        Field("encoding", "Encoding", options.encoding or "", lambda text: text.strip() or None, "such as cp1253"),
        _choice("duration_unit", "Duration unit", options),
        _choice("repeats", "Repeat as", options),
    ]
    intro = "An empty field leaves the matter to the file."
    return Form("Import options", fields, lambda values: (replace(options, **values), ""), intro=intro, remark_width=32)
