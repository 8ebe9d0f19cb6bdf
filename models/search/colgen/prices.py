"""A certificate's duals as text, to be saved with a plan. They only start a proof, and so need no trust."""

import json
from base64 import b64decode, b64encode
from collections.abc import Iterable
from zlib import crc32

import numpy as np

from models.evaluate.problem import Problem
from models.search.arrays import Flags, Floats
from models.search.colgen.certificate import Certificate
from models.search.network.legs import AllLegs

ENTRY = np.dtype([("name", "<u4"), ("price", "<f4")])  # two legs with one checksum only make a worse start
HIGHEST = 1e12


def prices_text(certificate: Certificate) -> str:
    whole, places = certificate.whole, np.flatnonzero(certificate.open_legs)
    names = [_rules(whole.problem), *_side_rows(whole.problem), *_legs(whole, places.tolist())]
    prices = np.concatenate([[0.0], certificate.side, certificate.legs[places]]).astype(np.float32)
    entries = np.empty(len(names), ENTRY)
    # Rounded down, so that none passes its limit.
    entries["name"], entries["price"] = names, np.nextafter(prices, np.float32(-np.inf))
    return b64encode(entries.tobytes()).decode()


def from_prices(text: str, whole: AllLegs, open_legs: Flags) -> Certificate | None:
    """Every leg is in doubt. None if the text is damaged, or is for other rules."""
    try:
        entries = np.frombuffer(b64decode(text, validate=True), ENTRY)
    except ValueError:
        return None
    problem, places = whole.problem, np.flatnonzero(open_legs)
    if not len(entries) or entries["name"][0] != _rules(problem) or not (np.abs(entries["price"]) < HIGHEST).all():
        return None
    known = dict(zip(entries["name"].tolist(), entries["price"].tolist(), strict=True))
    legs: Floats = np.zeros(len(whole))
    legs[places] = [known.get(name, np.nan) for name in _legs(whole, places.tolist())]
    side = np.array([known.get(name, 0.0) for name in _side_rows(problem)], np.float64).clip(0)
    return Certificate(whole, open_legs, np.ones_like(open_legs), np.minimum(legs, whole.column("penalty")), side, 0.0)


def _checksum(text: str) -> int:
    return crc32(text.encode(errors="replace"))


def _rules(problem: Problem) -> int:
    return _checksum(json.dumps(problem.profile.to_table(), sort_keys=True, default=str))


def _side_rows(problem: Problem) -> list[int]:
    return [_checksum(f"\0{row.key} {row.quota.base} {row.day} {row.sign}") for row in problem.side_rows.rows]


def _legs(whole: AllLegs, places: Iterable[int]) -> list[int]:
    return [_checksum(whole.leg(place).id) for place in places]
