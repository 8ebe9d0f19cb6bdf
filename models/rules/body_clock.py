"""A crew's body clock, as one step for each rest. The steps use only whole numbers, so that a kernel can run them.

Airports are numbers, and `places` has a value for each: see the two steps. A step returns the new `State` and the
`Facts` of the duty that follows. A pairing's first duty is always acclimatised to its base.
"""

from collections.abc import Sequence

from models.domain.schedule import DAY, HOUR

State = tuple[int, int, int]  # where the crew is acclimatised; where it entered a new theatre, or NOWHERE; since when
Stop = tuple[int, int, int, int]  # a rest's airport, the arrival and the release before it, and the report after it
Facts = tuple[int, int, int]  # the airport whose clock the tables are read on, `flight_duty_loss`, `clock_unknown`

NOWHERE = -1
DEGREE = 10**6
THEATRE = 60 * DEGREE
SETTLING_REST, SETTLING_STAY = 36 * HOUR, 72 * HOUR
UNACCLIMATISED_LOSS = 30  # minutes of flight duty
ZONE_BAND = 2 * HOUR
OLD_CLOCK_LASTS = 48 * HOUR


def first_state(base: int, report: int) -> State:
    return base, NOWHERE, report


def around(difference: int, circle: int) -> int:
    """The shorter way round."""
    return abs((difference + circle // 2) % circle - circle // 2)


def far117_step(state: State, stop: Stop, base: int, places: Sequence[int]) -> tuple[State, Facts]:
    """14 CFR 117.3, 117.13 and 117.17. `places` are longitudes in `DEGREE`s; the state's time is of entering."""
    (settled, theatre, since), (here, arrival, release, report) = state, stop
    if around(places[here] - places[settled], 360 * DEGREE) > THEATRE:
        if theatre == NOWHERE or around(places[here] - places[theatre], 360 * DEGREE) > THEATRE:
            theatre, since = here, arrival
        if report - release < SETTLING_REST and report - since < SETTLING_STAY:
            return (settled, theatre, since), (settled, UNACCLIMATISED_LOSS, 0)
        settled = here if around(places[here] - places[base], 360 * DEGREE) > THEATRE else base
    return (settled, NOWHERE, 0), (settled, 0, 0)


def easa_step(state: State, stop: Stop, base: int, places: Sequence[int]) -> tuple[State, Facts]:
    """ORO.FTL.105. `places` are the clocks' offsets at the report; the state's time is the last acclimatised report."""
    (settled, _, since), (here, _, _, report) = state, stop
    difference = around(places[here] - places[settled], DAY)
    # Table 1: each wider band of zones takes a day longer to get used to.
    further_days = int(difference >= 4 * HOUR) + int(difference > 6 * HOUR) + int(difference > 9 * HOUR)
    if difference <= ZONE_BAND or report - since >= OLD_CLOCK_LASTS + further_days * DAY:
        return (here, NOWHERE, report), (here, 0, 0)
    return state, (settled, 0, int(report - since >= OLD_CLOCK_LASTS))


STEPS = {"far117": far117_step, "easa": easa_step}
