"""Zones by their letters, as in 0715 CST."""

from functools import lru_cache

from crewtui.files.flights.zones import airports
from models.domain.schedule import HOUR

# Hours ahead of UTC. Where letters have several meanings, the commonest comes first.
_OFFSETS: dict[str, tuple[float, ...]] = {
    letters: hours
    for names, hours in {
        "HST": (-10,), "HDT AKST": (-9,), "AKDT": (-8,), "PST": (-8, 8, 5), "PDT": (-7,), "MST": (-7, 8), "MDT": (-6,),
        "CST": (-6, 8, -5, 9.5), "CDT": (-5, -4), "EST": (-5, 10), "COT PET": (-5,), "EDT": (-4,), "AST": (-4, 3),
        "NST": (-3.5,), "ADT BRT ART": (-3,), "NDT": (-2.5,), "GMT UTC WET": (0,), "BST": (1, 6),
        "WEST CET MEZ WAT": (1,), "CEST MESZ EET CAT SAST": (2,), "EEST MSK EAT TRT IDT": (3,), "GST": (4,),
        "PKT": (5,), "IST": (5.5, 1, 2), "NPT": (5.75,), "ICT WIB": (7,), "HKT SGT MYT PHT AWST WITA": (8,),
        "JST KST WIT": (9,), "ACST": (9.5,), "AEST": (10,), "ACDT": (10.5,), "AEDT": (11,),
        "NZST": (12,), "NZDT": (13,),
    }.items()
    for letters in names.split()
}  # fmt: skip
# These follow daylight saving.
ZONES = {"ET": "America/New_York", "CT": "America/Chicago", "MT": "America/Denver", "PT": "America/Los_Angeles"}
LETTERS = frozenset((*_OFFSETS, *ZONES))
ZONE_NAMES = frozenset(("WET", "CET", "EET", "GMT", "UTC"))


@lru_cache(maxsize=4096)
def offset_of(letters: str, airport: str) -> tuple[int, bool]:
    """Minutes ahead of UTC, and whether that is sure. Of several meanings, the airport's own is taken."""
    offsets = [round(hours * HOUR) for hours in _OFFSETS[letters]]
    if len(offsets) > 1 and (found := airports.look_up([airport])):
        own = {airports.clock_of(found[airport].zone, (at, at)).offset for at in airports.SEASONS.values()}
        if fitting := [offset for offset in offsets if offset in own]:
            return fitting[0], True
    return offsets[0], len(offsets) == 1 or letters in ("EST", "CDT", "MST", "PST")  # their other meanings are rare
