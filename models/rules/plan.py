"""The rules of a whole plan (the paper's section 4.3.2)."""

from collections.abc import Iterator

from models.rules.kinds import AIRPORT, Count, Dates, Duration, Table
from models.rules.limits import Quota
from models.rules.profile import Profile
from models.rules.registry import Scope, rule, setting
from models.rules.written import quota_of


@rule("plan.max_pairings", Scope.PLAN, Count("pairings"), "Pairings, at most")
def max_pairings(most: int) -> Iterator[Quota]:
    """Pairings in the plan."""
    yield Quota(most, "pairings", "count", per_pairing=1)


@rule(
    "plan.max_credit",
    Scope.PLAN,
    Table(AIRPORT, Duration(longest=10**9), "base=H:MM", "ATH=700:00"),
    "Credit by base, at most",
)
def max_credit(table: tuple[tuple[str, int], ...]) -> Iterator[Quota]:
    """Summed credit of the pairings of each named base."""
    for base, most in table:
        yield Quota(most, f"credit at {base}", "minutes", per_credit_minute=1, base=base)


setting(
    "plan.dates",
    Dates(),
    "Dates to cover",
    "A leg that departs outside these dates may be operated, ridden or left. Either end may be left out.",
)


def quotas(profile: Profile) -> list[tuple[str, Quota]]:
    """Every limit on the whole plan, with its rule's key."""
    declared = [(entry.key, quota) for entry, value in profile.rules(Scope.PLAN) for quota in entry.limits(value)]
    return declared + [(entry.key, quota_of(entry)) for entry in profile.in_force("quota")]
