"""The forms for a leg, and for moving legs in time."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from operator import attrgetter
from typing import Any

from crewtui.files.flights.legs.joining import made_id
from crewtui.files.flights.options import CREW_COLUMNS
from crewtui.files.flights.values import amounts
from crewtui.text import counted, day_text
from crewtui.ui.dialogs.form import Field, Form
from crewtui.ui.state.shown_times import Times, parse_clock, parse_date, parse_shift
from crewtui.workspace.edits import shifted
from models.domain.schedule import DAY, Leg, Period, Schedule, cell_text, clock_text, hours_text

LONGEST_LABEL = 16
SAMPLE = 2000  # legs


def _airport(text: str) -> str:
    if not text.strip():
        raise ValueError("an airport, such as ATH")
    return text.strip().upper()


def _weekdays(text: str) -> list[int]:
    if not re.fullmatch(r"[1-7]+", digits := re.sub(r"[ .,]", "", text)):
        raise ValueError("digits from 1, Monday, to 7")
    return sorted({(int(digit) - 1) * DAY for digit in digits})


def _arrival(text: str) -> tuple[bool, int]:
    """Whether it is a block time, and its minutes."""
    is_block = text.strip().startswith("+")
    try:
        minutes = parse_shift(text) if is_block else parse_clock(text)
    except ValueError:
        raise ValueError("a time, 08:15, or block time, +0:50") from None
    if is_block and not 0 < minutes <= 7 * DAY:
        raise ValueError("a block time of a minute to a week")
    return is_block, minutes


def leg_text(leg: Leg, times: Times) -> str:
    day = "" if times.schedule.period is Period.DAILY else f"{times.day(times.departure(leg))} "
    when = f"{day}{clock_text(times.departure(leg))}–{times.arrival_text(leg)}"
    return f"{leg.origin}–{leg.destination} {when}, block {hours_text(leg.duration)}"


def _optional(parse: Callable[[str], Any], empty: Any, wanted: str) -> Callable[[str], Any]:
    def parsed(text: str) -> Any:
        try:
            return parse(text.strip()) if text.strip() else empty
        except ValueError:
            raise ValueError(wanted) from None

    return parsed


def _further_fields(model: Leg, schedule: Schedule) -> list[Field]:
    """Who may fly or ride the leg, and a field for each of the flights' own columns."""
    truth, fare = _optional(amounts.parse_truth, False, "yes or no"), _optional(amounts.parse_fare, 0, "0 or more")
    pilots = _optional(amounts.parse_pilots, 0, f"1 to {amounts.MOST_PILOTS}")
    rest_class = _optional(amounts.parse_rest_class, 0, f"1 to {amounts.WORST_REST_CLASS}")
    number, cells = _optional(amounts.parse_number, "", "a number"), dict(model.columns)
    fields = [
        Field("ride_only", "Ride only", "yes" * model.ride_only, truth, "yes if it needs no crew", ("yes", "no")),
        Field("fare", "Fare", cell_text(model.fare or ""), fare, "optional: what riding it costs"),
        Field("pilots", "Pilots", str(model.pilots or ""), pilots, "optional"),
        Field("rest_class", "Rest class", str(model.rest_class or ""), rest_class, "optional: 1 to 3"),
    ]
    for name, kind in schedule.columns.items():
        parse, hint = (number, "optional: a number") if kind is float else (str.strip, "optional: text")
        fields.append(Field(f"own {name}", name[:LONGEST_LABEL], cell_text(cells.get(name, "")), parse, hint))
    return fields


def _fields(model: Leg, times: Times, *, editing: bool) -> list[Field]:
    """The form's fields. If `model` has no destination, only its day and origin are filled in."""
    schedule, leaves, whole = times.schedule, times.departure(model), bool(model.destination)
    # Of a large schedule, a sample shows well enough which airports are the busiest.
    visits = Counter(airport for leg in schedule.legs[:: len(schedule) // SAMPLE + 1] for airport in leg[1:3])
    airports = sorted(schedule.airports, key=lambda airport: -visits[airport])
    arrival = clock_text(times.reading(model.arrival, model.destination))
    arrival = arrival if model.duration < DAY else f"+{hours_text(model.duration)}"
    days = {
        Period.DAILY: [],
        Period.WEEKLY: [
            Field("days", "Day" if editing else "Days", str(leaves // DAY % 7 + 1), _weekdays, "Monday is 1")
        ],
        Period.DATED: [Field("days", "Date", day_text(leaves, Period.DATED), lambda t: [parse_date(t)], "YYYY-MM-DD")],
    }
    clock = f"HH:MM, {times.label}" if schedule.clocks else "HH:MM"
    return [
        Field("flight", "Flight", model.flight, hint="optional"),
        Field("origin", "From", model.origin, _airport, "→ completes the code", airports),
        Field("destination", "To", model.destination, _airport, "", airports),
        *days[schedule.period],
        Field("departure", "Departure", clock_text(leaves) if whole else "", parse_clock, clock),
        Field("arrival", "Arrival", arrival if whole else "", _arrival, "HH:MM, or +H:MM of block time"),
        Field(
            "aircraft",
            "Aircraft",
            model.aircraft,
            hint="optional",
            completions=sorted(set(map(attrgetter("aircraft"), schedule.legs))),
        ),
        Field(
            "fleet",
            "Fleet",
            model.fleet,
            hint="optional",
            completions=sorted(set(map(attrgetter("fleet"), schedule.legs))),
        ),
        *_further_fields(model, schedule),
    ]


def _leg(values: dict[str, Any], midnight: int, times: Times) -> Leg:
    origin, destination = values["origin"], values["destination"]
    departure = times.minute(midnight + values["departure"], origin)
    is_block, minutes = values["arrival"]
    if is_block:
        times.minute(midnight + DAY // 2, destination)  # its zone must be known all the same
        arrival = departure + minutes
    else:
        there = times.reading(departure, destination)
        arrival = times.minute(there + (minutes - there) % DAY, destination)
    if arrival <= departure:
        raise ValueError("The arrival must come after the departure.")
    named = {name: values[name] for name in ("flight", "aircraft", "fleet", *CREW_COLUMNS)}
    cells = tuple((name, cell) for name in sorted(times.schedule.columns) if (cell := values[f"own {name}"]) != "")
    leg = Leg("", origin, destination, departure, arrival, **named, columns=cells)
    return shifted(leg, 0, times.schedule)


def leg_form(heading: str, model: Leg, times: Times, *, editing: bool = False) -> Form[list[Leg]]:
    """Its answer is one leg, or one for each day of a new weekly flight."""
    schedule = times.schedule

    def build(values: dict[str, Any]) -> tuple[list[Leg], str]:
        legs = [_leg(values, midnight, times) for midnight in values.get("days", [0])]
        if editing:
            if len(legs) > 1:
                raise ValueError("A leg has one day. Duplicate it for others.")
            # In an hour that the clocks repeat, the same reading must stay the same moment.
            if (
                leg_text(legs[0], times).partition(",")[0] == leg_text(model, times).partition(",")[0]
                and not values["arrival"][0]
            ):
                legs = [legs[0]._replace(departure=model.departure, arrival=model.arrival)]
            return [legs[0]._replace(id=model.id)], leg_text(legs[0], times)
        stem = values["flight"] or f"{values['origin']}-{values['destination']}"
        for place, leg in enumerate(legs):
            day = schedule.clock(leg.origin).local(leg.departure) // DAY % 7 + 1
            legs[place] = leg._replace(
                id=made_id(f"{stem}@{day}" if schedule.period is Period.WEEKLY else stem, schedule.by_id)
            )
        new = [
            name
            for name in (values["origin"], values["destination"])
            if schedule.legs and name not in schedule.airports
        ]
        remark = f". {new[0]} is in no other leg." if new else ""
        return legs, f"{', '.join(leg.id for leg in legs)}: {leg_text(legs[0], times)}{remark}"

    return Form(heading, _fields(model, times, editing=editing), build, verb="Apply" if editing else "Add")


def shift_form(legs: Sequence[Leg], times: Times) -> Form[int]:
    def build(values: dict[str, Any]) -> tuple[int, str]:
        return values["by"], f"{legs[0].id} becomes {leg_text(shifted(legs[0], values['by'], times.schedule), times)}"

    field = Field("by", "Later by", "", parse_shift, "20, -1:30 or 2d")
    return Form(f"Shift {legs[0].id if len(legs) == 1 else counted(len(legs), 'leg')}", [field], build, verb="Shift")
