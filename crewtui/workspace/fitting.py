"""Rules that were written for other flights."""

from models.domain.errors import InputError
from models.domain.schedule import Schedule
from models.evaluate.listings import validate
from models.rules import Profile


def _mistake(schedule: Schedule, profile: Profile) -> str:
    try:
        validate(schedule, profile)
    except InputError as error:
        return str(getattr(error, "cause", error))
    return ""


def fitted(profile: Profile, schedule: Schedule) -> tuple[Profile, list[str]]:
    """The profile without what names a column or a base that these flights lack, and a notice for each such part."""
    entries, notices = [entry for entry in profile.entries() if entry.enabled], []
    if not schedule.legs:
        return profile, []
    for entry in entries:
        profile = profile.with_entry(entry.with_value("enabled", False))
    if cause := _mistake(schedule, profile):
        profile = profile.with_value("crewed", None)
        notices.append(f"Lifted crewed, as it does not fit these flights: {cause}")
    for entry in entries:
        strangers = [base for base in entry["bases"] or () if base not in schedule.airports]
        cause = f"{strangers[0]} is in no leg" if strangers else _mistake(schedule, profile.with_entry(entry))
        if cause:
            notices.append(f'Switched off the {entry.kind} "{entry.name}", as it does not fit these flights: {cause}')
        else:
            profile = profile.with_entry(entry)
    return profile, notices
