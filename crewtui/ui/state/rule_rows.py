"""What the rule editor lists, and where each value comes from."""

from itertools import groupby
from pathlib import PurePath

from models.rules import Profile, Setting

SECTIONS = {
    "": "Crew",
    "duty": "Duties · stage 1",
    "pairing": "Pairings · stage 2",
    "plan": "Plan · stage 3",
    "cost": "Cost",
}
GROUPS = {"rule": "Rules", "penalty": "Penalties", "quota": "Quotas", "define": "Definitions", "airports": "Airports"}


def group_of(key: str) -> str:
    """One of `GROUPS` for a key that a profile makes up itself; empty for any other."""
    return group if (group := key.partition(".")[0]) in GROUPS else ""


def rule_rows(profile: Profile, saved: Profile) -> list[str | Setting]:
    """Headings and keys. What has been removed stays in the list for as long as it can be brought back."""
    sections = groupby(profile.settings.values(), key=lambda setting: setting.section)
    first, *others = ([SECTIONS.get(section, section), *settings] for section, settings in sections)
    written: list[str | Setting] = []
    for group, heading in GROUPS.items():
        holders = {key: one for one in (profile, saved, profile.beneath) if one for key in one.keys(group)}
        if group == "airports":
            holders = dict(sorted(holders.items()))
        written += [heading, *(holder.setting(key) for key, holder in holders.items())] if holders else []
    return [*first, *written, *(row for section in others for row in section)]


def name_beneath(profile: Profile) -> str:
    return PurePath(profile.based_on.replace("\\", "/")).name.removesuffix(".toml")


def is_overridden(profile: Profile, key: str) -> bool:
    """Whether the profile changes or lifts a value that the one beneath sets."""
    return profile.beneath is not None and key in dict(profile.beneath.values) and not profile.is_inherited(key)


def origin(profile: Profile, key: str) -> str:
    """The name of the profile beneath that sets a key; empty if none does."""
    if not (profile.beneath and profile.is_inherited(key)):
        return ""
    return origin(profile.beneath, key) or name_beneath(profile)
