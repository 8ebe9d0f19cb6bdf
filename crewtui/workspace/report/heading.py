"""What a plan is for, as the top of each report and export says."""

from pathlib import Path
from typing import NamedTuple, TypedDict

from crewtui.text import day_text
from models.domain.schedule import DAY, Period, Schedule
from models.evaluate.listings import Demand, demands, listings_for
from models.evaluate.moments import freeze_text
from models.rules import Profile

UNNAMED = "unnamed"


class Names(TypedDict):
    """What the user calls them."""

    schedule_name: str
    profile_name: str


class Heading(NamedTuple):
    schedule: str
    dates: str
    profile: str
    freeze: str = ""

    @classmethod
    def of(
        cls,
        schedule: Schedule,
        profile: Profile,
        schedule_name: str = "",
        profile_name: str = "",
        freeze: int | None = None,
    ) -> "Heading":
        """A profile that is given no name goes by that of its file."""
        profile_name = profile_name or Path(profile.file).stem or UNNAMED
        frozen = "" if freeze is None else freeze_text(freeze, schedule, profile)
        return cls(schedule_name or UNNAMED, _dates(schedule, profile), profile_name, frozen)

    def __str__(self) -> str:
        frozen = f"; frozen before {self.freeze}" if self.freeze else ""
        return f"Schedule {self.schedule}; {self.dates}; profile {self.profile}{frozen}"

    def as_json(self) -> dict[str, str | None]:
        return {key: text or None for key, text in self._asdict().items()}


def _dates(schedule: Schedule, profile: Profile) -> str:
    """Those on which a leg needs a crew."""
    if schedule.period is not Period.DATED or not schedule.legs:
        return schedule.period.value
    wanted, listings = demands(schedule, profile), listings_for(schedule, profile)
    days = {listings.day(leg) for leg in [x for x in schedule.legs if wanted[x.id] is Demand.MUST] or schedule.legs}
    return " to ".join(day_text(day * DAY, Period.DATED) for day in sorted({min(days), max(days)}))
