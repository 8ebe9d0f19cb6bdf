"""What a sweep varies, and the scenarios that this makes."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from math import prod
from typing import Literal, NamedTuple

from crewtui.workspace.bill import Bill
from crewtui.workspace.report.heading import Heading
from models.domain.errors import InputError
from models.domain.plan import Outline, Plan
from models.domain.schedule import Schedule
from models.evaluate.bases import bases_for
from models.evaluate.listings import validate
from models.rules import Profile
from models.rules.paths import GROUPS
from models.solve import Engine

MOST_SCENARIOS = 1_000
Settings = tuple[tuple[str, str], ...]


class Axis(NamedTuple):
    """A key, or a row of a table, and its values as they were typed."""

    key: str
    values: tuple[str, ...]


def parse_axis(text: str, profile: Profile | None = None) -> Axis:
    """KEY=A,B,C. A value that holds commas goes in braces or brackets. The key may be of an entry of the `profile`."""
    key, equals, listed = (part.strip() for part in text.partition("="))
    values, depth = [""], 0
    for letter in listed:
        depth += (letter in "[{(") - (letter in "]})")
        if letter == "," and not depth:
            values.append("")
        else:
            values[-1] += letter
    if not (key and equals and all(value.strip() for value in values)):
        raise InputError(f"{text!r} is not of the form KEY=A,B,C, such as pairing.min_rest=10:00,11:00,none")
    distinct: dict[Profile, str] = {}
    for value in values:
        distinct.setdefault((profile or Profile()).with_text(key, value), value.strip())
    return Axis(key, tuple(distinct.values()))


class Scenario(NamedTuple):
    settings: Settings  # empty for the present rules, unless they are one of the combinations
    profile: Profile
    present: bool = False

    @property
    def label(self) -> str:
        names = [key.partition(".")[2] or key for key, _ in self.settings]
        if len(set(names)) < len(names):
            names = [key for key, _ in self.settings]
        return (
            " ".join(f"{name}={text}" for name, (_, text) in zip(names, self.settings, strict=True)) or "present rules"
        )

    def is_neighbour(self, other: "Scenario") -> bool:
        """Whether the two differ in one key at most. The present rules are next to every scenario."""
        return sum(mine != theirs for mine, theirs in zip(self.settings, other.settings, strict=False)) <= 1


@dataclass(frozen=True)
class Sweep:
    """`time_limit` is for each scenario. Bad axes are refused here, before anything is solved."""

    schedule: Schedule
    profile: Profile
    axes: Sequence[Axis]
    time_limit: float | None = None
    seed: int = 0
    engine: Engine = "auto"
    locked: Sequence[Outline] = ()
    forbidden: Sequence[Outline] = ()
    schedule_name: str = ""
    profile_name: str = ""

    def __post_init__(self) -> None:
        keys = [axis.key for axis in self.axes]
        if not keys:
            raise InputError("nothing is varied; give a key and its values, such as pairing.min_rest=10:00,11:00")
        if repeated := [key for key in keys if keys.count(key) > 1]:
            raise InputError(f"{repeated[0]} is varied twice; give all its values in one list")
        if (count := prod(len(axis.values) for axis in self.axes)) > MOST_SCENARIOS:
            raise InputError(f"these values make {count:,} scenarios; a sweep takes {MOST_SCENARIOS:,} at most")
        for scenario in self.scenarios:
            validate(self.schedule, scenario.profile)
        for profile in {_named_bases(one.profile): one.profile for one in self.scenarios}.values():
            bases_for(self.schedule, profile)

    @cached_property
    def heading(self) -> Heading:
        return Heading.of(self.schedule, self.profile, self.schedule_name, self.profile_name)

    @cached_property
    def scenarios(self) -> tuple[Scenario, ...]:
        """Every combination, the last axis changing fastest. The present rules come first if not among them."""
        scenarios: list[Scenario] = []
        present = _in_force(self.profile)
        for chosen in product(*([(axis.key, value) for value in axis.values] for axis in self.axes)):
            profile = self.profile
            for key, text in chosen:
                profile = profile.with_text(key, text)
            scenarios.append(Scenario(chosen, profile, _in_force(profile) == present))
        if not any(scenario.present for scenario in scenarios):
            scenarios.insert(0, Scenario((), self.profile, present=True))
        return tuple(scenarios)

    def strictness(self, scenario: Scenario) -> tuple[float, ...]:
        """A guess, to start with the strict scenarios: their plans are legal starts for the looser ones."""
        ranks = []
        for key, _ in scenario.settings:
            is_row = key.count(".") > 1 and (key.partition(".")[0] not in GROUPS or ".at_most_on." in key)
            if (value := 0 if is_row else scenario.profile[key]) is None:
                ranks.append(float("-inf"))
            else:
                size = value if isinstance(value, int | float) else len(value) if isinstance(value, tuple) else 0
                ranks.append(size if re.search(r"\.min_|briefing|\.enabled$", key) else -size)
        return tuple(ranks)


def _named_bases(profile: Profile) -> tuple[object, ...]:
    return profile["bases"], profile["plan.max_credit"], *(quota["bases"] for quota in profile.in_force("quota"))


def _in_force(profile: Profile) -> list[object]:
    written = {key: profile[key] for group in GROUPS for key in profile.keys(group)}
    return [set(profile["bases"] or ()), written, *(profile[key] for key in profile.settings if key != "bases")]


class Result(NamedTuple):
    """`error` is why a scenario failed, or why the plan of one that is done could not be saved."""

    scenario: Scenario
    state: Literal["waiting", "running", "done", "failed"] = "waiting"
    plan: Plan | None = None
    error: str = ""
    resumed: bool = False
    bill: Bill = Bill()
