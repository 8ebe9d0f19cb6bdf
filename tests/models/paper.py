"""The paper's Table 1 and its rules, and short ways to write schedules, profiles and pairings in tests."""

import csv
import tomllib
from pathlib import Path

from models.domain.plan import Pairing, Segment
from models.domain.schedule import Leg, Period, Schedule
from models.evaluate.check import judge
from models.rules import Profile
from models.rules.kinds import DURATION

ROOT = Path(__file__).resolve().parents[2]


def leg(name, origin, destination, departure, duration, **more):
    """`departure` is H:MM from minute 0, so 30:00 is 06:00 on the second day."""
    start = DURATION.read(departure) if isinstance(departure, str) else departure
    return Leg(name, origin, destination, start, start + duration, **more)


def dated(*legs, **more):
    return Schedule(legs, Period.DATED, **more)


def trip(*duties, base=None):
    """A pairing from lists of legs or segments."""
    made = tuple(tuple(one if isinstance(one, Segment) else Segment(one) for one in duty) for duty in duties)
    return Pairing(base or made[0][0].leg.origin, made)


def ridden(one):
    return Segment(one, deadhead=True)


def changed(profile, *settings):
    for setting in settings:
        profile = profile.with_text(*setting.split("=", 1))
    return profile


def rules(*settings):
    return changed(Profile(), *settings)


def bundled(name, *settings):
    table = tomllib.loads((ROOT / "crewtui" / "profiles" / f"{name}.toml").read_text(encoding="utf-8"))
    return changed(Profile.from_table(table), *settings)


def table_1():
    rows = csv.DictReader((ROOT / "flights" / "paper.csv").read_text(encoding="utf-8").splitlines())
    return Schedule(
        tuple(
            leg(r["id"], r["from"], r["to"], r["departure"], int(r["duration"]), aircraft=r["aircraft"]) for r in rows
        )
    )


def judged(pairing, profile, clock=None):
    """The verdict on a pairing whose base has this clock."""
    return judge(pairing, dated(clocks={pairing.base: clock} if clock else {}), profile)
