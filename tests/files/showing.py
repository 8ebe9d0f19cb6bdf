"""Legs and plans in forms that tests can write down."""

from crewtui.files.flights import read
from crewtui.files.profiles import load_profile
from crewtui.text import moment_text
from models.domain.plan import NamedLeg, Outline
from models.evaluate.problem import Answer
from models.solve import checked_plan, pose


def shown(imported):
    """Each leg as `ATH ROD 07:25 50`, on the schedule's clock."""
    period = imported.schedule.period
    return [
        f"{x.origin} {x.destination} {moment_text(x.departure, period)} {x.duration}" for x in imported.schedule.legs
    ]


def ids(imported):
    return [leg.id for leg in imported.schedule.legs]


def plan_of(outlines, schedule, profile):
    """A checked plan, without a solver."""
    pairings = tuple(outline.resolve(schedule) for outline in outlines)
    return checked_plan(pose(schedule, profile), Answer(pairings, "cp"))


def table_2():
    """The paper's Table 2, with its schedule and its profile."""
    schedule, profile = read("paper").schedule, load_profile("paper")
    trips = [["160 169", "214 217", "120 174", "242 245"], ["058 066"]]
    outlines = [
        Outline("ATH", tuple(tuple(NamedLeg(leg, day) for leg in duty.split()) for day, duty in enumerate(duties)))
        for duties in trips
    ]
    return plan_of(outlines, schedule, profile), schedule, profile
