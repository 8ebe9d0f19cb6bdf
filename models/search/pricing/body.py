"""A crew's body clock in the walk's labels. It takes the same steps as in the checker."""

from typing import Any, NamedTuple

from numba.extending import register_jitable

from models.rules.body_clock import NOWHERE, around, easa_step, far117_step
from models.search.arrays import Floats, Ints, inline
from models.search.network.body_clocks import AT_HOME, EASA, LOCAL, OTHER, UNSETTLED, BodyClocks

for _step in (around, easa_step, far117_step):
    register_jitable(_nrt=False)(_step)

# The three parts of `body_clock.State`, with the time as minutes ago, and the state that the next duty is in. Each
# stands twice, the second time negated: no value of them is better than another, so only equal ones may dominate.
SETTLED, THEATRE, SINCE, NEXT_STATE = range(4)
PARTS = 4
FIELDS = 2 * PARTS


class Body(NamedTuple):
    clocks: BodyClocks
    bases: Ints  # their codes
    field: int  # the first of its fields in a label


@inline
def _write(body: Body, label: Floats, row: int, parts: tuple[int, int, int, int]) -> None:
    for part in range(PARTS):
        label[row, body.field + part], label[row, body.field + PARTS + part] = parts[part], -parts[part]


@inline
def _read(body: Body, label: Floats, row: int) -> tuple[int, int, int]:
    first = body.field
    return int(label[row, first + SETTLED]), int(label[row, first + THEATRE]), int(label[row, first + SINCE])


@inline
def _counts_time(body: Body, theatre: int) -> bool:
    """FAR 117 only asks how long a crew has been in a theatre that is new to it."""
    return body.clocks.regulation == EASA or theatre != NOWHERE


@inline
def at_start(body: Body, base: int, label: Floats) -> None:
    _write(body, label, 0, (body.bases[base], NOWHERE, 0, AT_HOME))


@inline
def after_duty(body: Body, minutes: int, label: Floats, row: int) -> None:
    settled, theatre, ago = _read(body, label, row)
    _write(body, label, row, (settled, theatre, ago + minutes * _counts_time(body, theatre), AT_HOME))


@inline
def after_rest(body: Body, base: int, legs: tuple[int, int], minutes: int, label: Floats, row: int) -> int:
    """For a rest between two legs. Gives the state in which the crew reports."""
    clocks, home, (settled, theatre, ago) = body.clocks, body.bases[base], _read(body, label, row)
    here: int = clocks.destination[legs[0]]
    offsets: Any = clocks.offsets[clocks.epoch[legs[1]]]
    longitude: Any = clocks.longitude
    before, stop = (settled, theatre, -ago), (here, -clocks.debriefing[legs[0]], 0, minutes)  # from the release
    if clocks.regulation == EASA:
        (settled, theatre, since), (clock, loss, unknown) = easa_step(before, stop, home, offsets)
    else:
        (settled, theatre, since), (clock, loss, unknown) = far117_step(before, stop, home, longitude)
    if loss or unknown:
        state = UNSETTLED if offsets[clock] == offsets[home] else OTHER
    else:
        state = AT_HOME if offsets[clock] == offsets[home] else LOCAL if offsets[clock] == offsets[here] else OTHER
    _write(body, label, row, (settled, theatre, (minutes - since) * _counts_time(body, theatre), state))
    return state
