"""Reading a plan from the CSV export, also after a spreadsheet has sorted it and made numbers of its cells."""

from crewtui.files.cells import unguarded
from crewtui.files.stored_plan import Clue, StoredPlan, as_number
from models.domain.errors import InputError
from models.domain.plan import NamedLeg, Outline

MOST_REPEATS, LAST_NUMBER = 100_000, 10**30
STRANDED = "stranded: "  # starts the reason in the rows of a stranded crew
_TRUTHS = {"": False, "no": False, "false": False, "0": False, "yes": True, "true": True, "1": True}
_NEEDED = ("pairing", "base", "duty", "id")
Row = dict[str, str]
Duties = dict[int, list[tuple[int, NamedLeg, Clue]]]  # by their numbers; each leg comes with its own number


def _rows(text: str, name: str) -> list[tuple[str, Row]]:
    """Each with its place, for messages."""
    from crewtui.files.flights.formats.grid import split_text

    rows = iter(split_text(text, name).rows)
    for _, cells in rows:
        if set(header := [cell.lower() for cell in cells]) >= set(_NEEDED):
            return [(f"{name}, line {n}", dict(zip(header, map(unguarded, row), strict=False))) for n, row in rows]
    raise InputError(f"{name}: this is no plan: it is neither JSON nor CSV with the columns {', '.join(_NEEDED)}")


def plan_from_csv(text: str, name: str) -> StoredPlan:
    rows, bases, reasons = _rows(text, name), dict[str, str](), dict[str, str]()
    pairings: dict[str, Duties] = {}
    for place, row in rows:
        if not row.get("pairing") and not row.get("duty"):
            continue  # an uncovered leg
        if empty := [column for column in _NEEDED if not row.get(column)]:
            raise InputError(f"{place}: {empty[0]} is empty")
        if (deadhead := _TRUTHS.get(_without_decimals(row.get("deadhead", "").lower()))) is None:
            raise InputError(f"{place}: deadhead should be yes or no, not {row['deadhead']!r}")
        label = _without_decimals(row["pairing"])
        if bases.setdefault(label, row["base"].upper()) != row["base"].upper():
            raise InputError(f"{place}: pairing {label} has two bases")
        if row.get("reason", "").startswith(STRANDED):
            reasons[label] = row["reason"].removeprefix(STRANDED)
        entry = NamedLeg(row["id"], _whole(row, "repeat", place), deadhead)
        clue = Clue(row.get("from", "").upper(), row.get("to", "").upper(), row.get("departure", ""))
        duty = pairings.setdefault(label, {}).setdefault(_whole(row, "duty", place), [])
        duty.append((_whole(row, "leg", place), entry, clue))
    ordered = {label: _in_order(pairings[label]) for label in sorted(pairings, key=reasons.__contains__)}
    outlines = (
        Outline(bases[label], tuple(tuple(entry for entry, _ in duty) for duty in duties)).named(label)
        for label, duties in ordered.items()
    )
    plan = StoredPlan(outlines, max((_whole(row, "last_number", place, LAST_NUMBER) for place, row in rows), default=0))
    plan.source, plan.freeze = name, next((row["freeze"] for _, row in rows if row.get("freeze")), "")
    plan.stranded = {count: reasons[label] for count, label in enumerate(ordered) if label in reasons}
    plan.clues = {
        (count, d, n): clue
        for count, duties in enumerate(ordered.values())
        for d, duty in enumerate(duties)
        for n, (_, clue) in enumerate(duty)
    }
    return plan


def _in_order(duties: Duties) -> list[list[tuple[NamedLeg, Clue]]]:
    """By the numbers of duties and legs, as the rows may have been sorted."""
    return [[leg[1:] for leg in sorted(duties[n], key=lambda leg: leg[0])] for n in sorted(duties)]


def _without_decimals(text: str) -> str:
    """1 for 1.0 and for 1,00."""
    whole, _, decimals = text.replace(",", ".").partition(".")
    return whole if whole.isdecimal() and decimals and not decimals.strip("0") else text


def _whole(row: Row, column: str, place: str, most: int = MOST_REPEATS) -> int:
    value = as_number(row.get(column) or "0")
    if value is None or abs(value) > most or value != int(value):
        raise InputError(f"{place}: {column} should be a whole number up to {most:,}, not {row[column][:40]!r}")
    return int(value)
