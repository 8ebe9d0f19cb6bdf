"""Values for single airports: `airports.LHR.min_rest` holds there in place of `pairing.min_rest`."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from models.rules.kinds import DURATION, FLAG, MONEY, Kind, Longitude
from models.rules.trees.nodes import FALSE, Node, apply, balanced, constant, fact


class AirportKey(NamedTuple):
    kind: Kind
    label: str
    help: str
    general: str = ""  # the key that it stands in for


AIRPORT_KEYS = {
    "briefing": AirportKey(DURATION, "Briefing", "For duties that start there.", "duty.briefing"),
    "debriefing": AirportKey(DURATION, "Debriefing", "For duties that end there.", "duty.debriefing"),
    "min_connection": AirportKey(DURATION, "Connection, at least", "For connections there.", "duty.min_connection"),
    "min_connection_new_aircraft": AirportKey(
        DURATION, "Aircraft change, at least", "For changes of aircraft there.", "duty.min_connection_new_aircraft"
    ),
    "min_rest": AirportKey(DURATION, "Rest, at least", "For rests there.", "pairing.min_rest"),
    "per_layover": AirportKey(MONEY, "Per layover", "The cost of a layover there.", "cost.per_layover"),
    "layover": AirportKey(FLAG, "Layovers", "When false, only the crews that are based there may rest there."),
    "longitude": AirportKey(Longitude(), "Longitude", "Degrees east, for acclimatisation."),
}
STAND_INS = {one.general: name for name, one in AIRPORT_KEYS.items() if one.general}


def airport_values(values: Iterable[tuple[str, Any]]) -> dict[str, dict[str, Any]]:
    """For each of `AIRPORT_KEYS`, the airports that have a value."""
    found: dict[str, dict[str, Any]] = {name: {} for name in AIRPORT_KEYS}
    for key, value in values:
        if key.startswith("airports."):
            airport, _, name = key.removeprefix("airports.").rpartition(".")
            found[name][airport] = value
    return found


def by_airport(own: Mapping[str, float], general: float) -> Node:
    """The value at the airport of a connection or a rest."""
    tree = constant(general)
    for value in sorted(set(own.values()) - {general}):
        here = [apply("==", fact("airport"), constant(airport)) for airport in own if own[airport] == value]
        tree = apply("where", balanced("or", here, FALSE), constant(value), tree)
    return tree
