"""The tuning numbers of engine `search`.

Costs are given in *units*, the cost of a typical leg, so that the scale of a profile's costs is immaterial. *Work* is
counted, not timed: a second of work is about a second on one core, but it is the same on every run.
"""

from dataclasses import dataclass, field
from typing import NamedTuple


@dataclass(frozen=True)
class Caps:
    """Limits on memory and work. Any of them may hide legal pairings, and the step that reaches one proves nothing."""

    connections: int = 20_000_000
    duties: int = 200_000_000
    spans: int = 12_000_000  # pairs of a first and a last leg that some duty joins
    duties_from_a_leg: int = 2_000_000
    sampled_duties: int = 4_000_000  # in the sample that the count of duties is judged by
    duty_limit_cells: int = 5_000_000  # first legs × operated legs in a duty
    duties_in_a_pairing: int = 200
    layer_cells: int = 4_000_000  # bases × layers × legs whose completion bounds are held at once
    rest_cells: int = 4_000_000  # in a table of what rests cost
    shortlisted: int = 16_000_000  # duties for a proof, were every first leg to have its share; few do
    labels_from_a_start: int = 2_000_000  # one start cannot be interrupted
    found_steps: int = 50_000_000  # in the pairings that one walk hands back
    dead_ends: int = 2_000_000
    listed: int = 30_000  # pairings within the gap, for a proof of the optimum


class Breadth(NamedTuple):
    """How widely one round of pricing looks."""

    duties: int  # shortlisted for each first leg
    labels: int  # for each start


class Pace(NamedTuple):
    """How fast a dive goes."""

    step: float  # the share of the open legs that is fixed at a time
    least_rounds: int  # of pricing after a step, unless the first finds next to nothing
    most_rounds: int
    breadth: Breadth


class Sweeps(NamedTuple):
    """Of the restricted master, in one round."""

    rough: int = 40
    usual: int = 100
    fine: int = 400
    diving: int = 80
    cutting: int = 200


@dataclass(frozen=True)
class Parameters:
    caps: Caps = field(default_factory=Caps)

    # The run
    small_gap: float = 0.001  # it ends at this proved gap
    progress: float = 0.0002  # a gain below this share of the cost is no reason to go on
    patience: float = 0.125  # it ends after this work without progress, times the square root of the number of legs
    news_every: float = 4.0  # seconds between two messages on how far a step is
    large: int = 3000  # legs. Beyond, cuts cost more time than they save, and a typical day saves more
    closable: int = 400  # legs. Beyond, a gap holds too many pairings to list
    closing_work: float = 0.5  # and as much again for each 50 legs: spent on improving before a second try at that
    duties_a_second: int = 1_000_000  # of the time limit: a run makes dozens of passes over them
    legs_a_second: int = 500  # of the time limit. A longer schedule is only solved window by window
    relaxation_time: float = 0.36  # the most of the time left that each step may take
    dive_time: float = 0.85
    proof_time: float = 0.97

    # The typical day of a large schedule
    likeness: float = 0.7  # the share of the legs that must have a twin on it
    typical_duties: int = 5_000_000
    typically: float = 0.004  # as `finely`, below
    typical_rounds: int = 25

    # The first plan
    window: int = 10_000  # legs, at least, that are planned at a time
    first_duties: int = 1200  # for each leg; connections are dropped until there are no more
    window_duties: int = 7_000_000  # nor more than these in all
    first_rounds: int = 7
    first_pace: Pace = Pace(0.22, 1, 2, Breadth(20, 150))
    held_back: float = 10.0  # seconds for which a first plan is not shown while it lacks some windows

    # Column generation
    breadth: Breadth = Breadth(30, 300)  # at first; it grows as the relaxation settles
    most_labels: int = 4000
    fine_labels: int = 2000  # beyond, the finer completion bounds pay for themselves
    stored_duties: int = 12_000_000  # at 24 bytes each. Any further ones are enumerated anew for each pass
    priced_duties: int = 3_200_000  # a large schedule's shortlists are narrower, so as to hold about so many
    ridden_starts: float = 0.25  # shortlisted duties that start with a leg that is not open, for each other one
    dear: float = 3.0  # units above its usual cost. Around a leg of such a dual, pricing tries rests at any airport
    long_haul: float = 0.02  # where this share of the legs lands at far airports, pricing follows the crews' clocks
    cells_a_label: int = 40  # completion bounds are renewed after a label for so many of their cells
    finds: int = 3  # pairings from one start in one round
    shortlist_life: int = 5  # rounds
    columns_a_leg: int = 5  # that the restricted master keeps
    sweeps: Sweeps = field(default_factory=Sweeps)
    rough_gain: float = 0.02  # shares of the legs' worth: a round that gains more is rough, one that gains less is fine
    fine_gain: float = 0.01
    most_rounds: int = 150
    stiffness: float = 0.08  # units. Softer duals price steadier; stiffer ones settle sooner
    leeway: float = 0.2  # units by which a leg's dual may rise in a round, while the relaxation is far from settled
    finely: float = 0.0007  # the share of the legs' worth that a round may still gain when it has settled
    cut_rounds: int = 12
    blends: tuple[float, float] = (0.1, 0.5)  # the part of the rigs in the lanes of the completion bounds

    # The dive
    pace: Pace = Pace(0.05, 2, 6, Breadth(40, 500))
    settled: float = 0.002  # the share of the open legs' worth that a round may still gain
    certain: float = 0.9  # a column of this value is fixed whatever the step
    last_legs: int = 60  # left to stage 3
    partition_effort: float = 0.2  # the work that stage 3 may do on them

    # The bound. Near the optimum countless pairings have a reduced cost near 0. Taking a small share off every dual
    # lifts them clear of it, which makes the walk short and costs the bound that share.
    discounts: tuple[float, ...] = (0.02, 0.007, 0.002, 0.0006, 0.0)
    proof_tries: int = 8  # for one discount
    proof_passes: int = 3  # in one proof, while its shortlists overflow
    fine_cells: int = 500_000  # legs × layers. Beyond, a proof first chooses its duties by the quicker bounds
    proof_labels: int = 20_000  # for one start, at first

    # Large neighbourhood search, and repairs
    neighbourhood_sizes: tuple[int, ...] = (100, 250, 600, 1500)  # legs
    neighbourhood_duties: int = 2_000_000
    neighbourhood_settled: float = 0.002  # as `finely`
    neighbourhood_rounds: int = 25
    neighbourhood_cut_rounds: int = 5
    neighbourhood_pace: Pace = Pace(0.07, 1, 3, Breadth(30, 1000))
    forgetting: float = 0.8  # what stays of a move's record each time that it is used
    repair_sizes: tuple[int, ...] = (50, 120, 300, 800)  # legs freed around the loose ones, until those are covered
    rideable: int = 3000  # legs. Where more are near an edit, its repair picks the few that are worth riding
    few_loose: int = 30  # legs. More have enough ways among themselves, and are only offered rides from and to bases
    repair_rounds: int = 12
    repair_pace: Pace = Pace(0.25, 1, 3, Breadth(30, 1000))
    loyalty: float = 0.4  # units that a repair must save to change a pairing
    relaxed_again: int = 10_000  # legs. With more, the bound after an edit rests on the last proof's duals alone
    partitioned: int = 200  # legs. In a larger repair, the dive alone chooses
