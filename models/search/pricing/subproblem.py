"""Pricing: from a shortlist of duties and the duals to new columns."""

from typing import NamedTuple

import numpy as np

from models.domain.progress import Budget
from models.domain.schedule import DAY, HOUR
from models.rules.facts import PairingFacts
from models.search.arrays import UNLIMITED, Flags, Floats, Ints, spread
from models.search.master.columns import Columns
from models.search.network import limits as probe
from models.search.network.legs import OPENS
from models.search.network.network import Crew, Network
from models.search.pricing import by_days, by_duties
from models.search.pricing.completion import ARMS, TIME, Hops
from models.search.pricing.shortlist import Duals, Shortlist, prices
from models.search.pricing.walk import RESOURCES, Aim, Ground, Trail, duty_values, walk

LONGEST_PATH = 96
MOST_EFFORT = 2_000_000  # one start cannot be interrupted


class Priced(NamedTuple):
    columns: Columns
    duals: Duals  # lowered
    thorough: bool  # no pairing of the shortlist is under the aim's mark now, or all such were listed


def price(
    network: Network,
    short: Shortlist,
    duals: Duals,
    aim: Aim,
    most: int,
    banned: Ints,
    budget: Budget,
    workers: int = 1,
) -> Priced:
    crew, duties, legs = short.crew, short.duties, len(network.timetable)
    aim = aim._replace(most_duties=min(aim.most_duties, crew.most_duties))
    depths, bases = 2 * aim.most_duties, len(crew.bases)
    choices = 1 + max(int(np.diff(duties.start).max()), int((crew.rests.end_slot - crew.rests.first_slot).max()))
    trail = Trail(
        base=np.zeros(1, np.int64),
        unfinished=np.zeros(bases * legs, np.bool_),
        taken=np.zeros(legs, np.int32),
        hits=np.zeros((len(duals.cuts.price), 2), np.int64),
        leg=np.zeros(depths, np.int64),
        state=np.zeros((depths, RESOURCES)),
        choice=np.zeros(depths, np.int64),
        options=np.zeros((depths, choices), np.int64),
        bounds=np.zeros((depths, choices)),
        open_options=np.zeros(depths, np.int64),
        events=np.zeros(depths, np.int64),
    )
    dead = np.empty((bases * depths * legs, aim.memory, RESOURCES)), np.zeros(bases * depths * legs, np.int32)
    paths = np.empty((most, min(LONGEST_PATH, aim.most_duties * duties.steps.shape[1])), np.int32)
    totals, count, thorough = np.empty((most, 4)), 0, True
    starts: Ints = np.argwhere(crew.rests.leaves_home)
    again = starts[:0]
    # As duals fall, the completion bounds go stale. They are renewed once the walk has taken about as long as they do.
    states = 3000 + bases * crew.layers(aim.most_duties) * (len(duties.last) + 25 * legs) // 30
    while len(starts):
        if budget.spent or count == most:
            thorough = False
            break
        ground, lowered = _ground(network, short, duals, aim.most_duties, banned, workers), np.zeros(legs)
        starts = _promising(starts, ground, aim)
        done, added, whole = walk(ground, aim, starts, states, trail, lowered, dead, (paths[count:], totals[count:]))
        count, thorough = count + added, thorough and whole
        again = np.concatenate([again, starts[:done][trail.unfinished[:done] & aim.persistent]])
        starts = starts[done:]
        if not len(starts) and 3 * aim.effort <= MOST_EFFORT:
            starts, again, aim = again, starts, aim._replace(effort=3 * aim.effort)
        duals = duals._replace(legs=duals.legs - lowered)
    return Priced(_columns(network, crew, paths[:count], totals[:count]), duals, thorough and not len(again))


def _ground(network: Network, short: Shortlist, duals: Duals, most_duties: int, banned: Ints, workers: int) -> Ground:
    crew, duties = short.crew, short.duties
    pay, tariff = prices(network, crew, duals)
    hops = Hops(duties.start, duties.last, duty_values(duties, pay, duals.legs))
    layered, layers = by_days if crew.rests.day_layers else by_duties, crew.layers(most_duties)
    ahead, after = (np.empty((len(crew.bases), layers, len(duals.legs), ARMS)) for _ in range(2))
    spread(
        lambda b: layered.complete_backwards(hops, crew.rests, tariff, b, ahead[b], after[b]),
        range(len(ahead)),
        workers,
    )
    most_legs = -1 if crew.most_legs == UNLIMITED else crew.most_legs
    return Ground(duties, hops.value, crew.rests, tariff, ahead, after, most_legs, duals.cuts, banned)


def _promising(starts: Ints, ground: Ground, aim: Aim) -> Ints:
    """The (base, first leg) that may begin a pairing under the mark, the most promising first."""
    base, leg = starts.T
    rests = ground.rests
    days = (rests.calendar.report_time[leg] + rests.most_away[base, leg] - 1).clip(0) // DAY
    layer = (aim.most_duties - 1) * rests.duty_stride + (days if rests.day_layers else 0)
    bounds = ground.ahead[base, layer, leg, :TIME].max(axis=1) + ground.tariff.per_pairing[base]
    return starts[np.argsort(bounds)[: np.count_nonzero(bounds < aim.below)]]


def _columns(network: Network, crew: Crew, paths: Ints, totals: Floats) -> Columns:
    profile = network.profile
    duty_credit, other_costs, away, home = totals.T
    credit = np.maximum(duty_credit, profile["cost.trip_rig"] * away)
    cost = (credit * profile["cost.per_credit_hour"] + away * profile["cost.per_away_hour"]) / HOUR
    cost = np.round(cost + other_costs + profile["cost.per_pairing"], 9)
    columns = Columns.of(network, paths, np.array(crew.bases)[home.astype(np.int64)], cost, credit)
    legal = columns.legs[:, 0] >= 0
    if network.timetable.period:
        ordered = np.sort(columns.legs, axis=1)
        legal &= ~((ordered[:, 1:] == ordered[:, :-1]) & (ordered[:, 1:] >= 0)).any(axis=1)
    if crew.pairing_rules or crew.rest_rules:
        for base in np.unique(columns.base):
            legal[columns.base == base] &= _keep_left_over_rules(
                network, crew, base, columns.paths[columns.base == base]
            )
    return columns._replace(legal=legal)


def _keep_left_over_rules(network: Network, crew: Crew, base: int, paths: Ints) -> Flags:
    row, position = np.nonzero(paths >= 0)
    opens = (paths >= 0) & (paths & OPENS > 0)
    duty = np.cumsum(opens, axis=1)[row, position] - 1
    slot = position - np.maximum.accumulate(opens * np.arange(paths.shape[1]), axis=1)[row, position]
    steps = np.full((len(paths), duty.max() + 1, slot.max() + 1), -1, np.int32)
    steps[row, duty, slot] = paths[row, position]
    counts, rows = opens.sum(axis=1), np.arange(len(paths))
    facts = PairingFacts(
        [
            network.timetable.duty_facts(steps[rows, np.minimum(n, counts - 1)], network.homes[base], n < counts)
            for n in range(steps.shape[1])
        ]
    )
    kept = probe.keeps(facts, crew.pairing_rules, len(paths))
    for rest in facts.rests:
        kept &= ~rest.used | probe.keeps(rest, crew.rest_rules, len(paths))
    return kept
