"""The rules of a pairing and its rests (the paper's section 4.2.2)."""

from collections.abc import Iterator

from models.rules.facts import PairingFacts, RestFacts
from models.rules.kinds import DURATION, FLAG, LEGS, Count, ListOf, Name, Table
from models.rules.limits import Limit, at_least, at_most, negate, require
from models.rules.loops import most_in_days
from models.rules.profile import Profile
from models.rules.registry import Scope, rule, setting

DAYS = Count("days", least=1, most=366)


@rule("pairing.max_days", Scope.PAIRING, DAYS, "Days, at most", default=7)
def max_days(pairing: PairingFacts, most: int) -> Iterator[Limit]:
    """Calendar days touched from the first report to the last release."""
    yield at_most(pairing.days, most, "days", "count")


@rule("pairing.max_away", Scope.PAIRING, DURATION, "Time away, at most")
def max_away(pairing: PairingFacts, most: int) -> Iterator[Limit]:
    """Time from the first report to the last release."""
    yield at_most(pairing.away, most, "time away")


@rule("pairing.max_duties", Scope.PAIRING, Count("duties", least=1), "Duties, at most")
def max_duties(pairing: PairingFacts, most: int) -> Iterator[Limit]:
    """Duties in a pairing."""
    yield at_most(pairing.duty_count, most, "duties", "count")


@rule("pairing.max_legs", Scope.PAIRING, LEGS, "Legs, at most")
def max_legs(pairing: PairingFacts, most: int) -> Iterator[Limit]:
    """Operated legs in a pairing."""
    yield at_most(pairing.leg_count, most, "legs", "count")


@rule("pairing.max_legs_in_days", Scope.PAIRING, Table(DAYS, LEGS, "days=legs", "3=10, 4=12"), "Legs in days, at most")
def max_legs_in_days(pairing: PairingFacts, table: tuple[tuple[int, int], ...]) -> Iterator[Limit]:
    """Operated legs that depart in any so many consecutive days."""
    for days, most in table:
        legs = most_in_days(pairing, days, lambda leg: leg.operated, fitting=most)
        yield at_most(legs, most, f"legs in {days} days", "count")


@rule("pairing.min_rest", Scope.REST, DURATION, "Rest, at least", default=0)
def min_rest(rest: RestFacts, least: int) -> Iterator[Limit]:
    """Time from a release to the next report."""
    yield at_least(rest.length, least, "rest")


@rule("pairing.max_rest", Scope.REST, DURATION, "Rest, at most")
def max_rest(rest: RestFacts, most: int) -> Iterator[Limit]:
    """The longest time between two duties of a pairing."""
    yield at_most(rest.length, most, "rest")


@rule("pairing.rest_as_long_as_duty", Scope.REST, FLAG, "Rest as long as duty", default=False)
def rest_as_long_as_duty(rest: RestFacts, demanded: bool) -> Iterator[Limit]:
    """A rest is also at least as long as the duty before it."""
    if demanded:
        yield at_least(rest.length, rest.before.length, "rest")


@rule("pairing.rest_at_base", Scope.REST, FLAG, "May rest at base", default=False)
def rest_at_base(rest: RestFacts, allowed: bool) -> Iterator[Limit]:
    """A pairing may rest at its own base. If not, a duty that ends there ends the pairing."""
    if not allowed:
        yield require(negate(rest.at_base), "the crew rests at its base")


setting(
    "pairing.fleet_groups",
    ListOf(ListOf(Name("fleet", "320"), "fleets", "320/321", separator="/"), "fleet/fleet, …", "319/320/321, 737/738"),
    "Fleet groups",
    "Fleets that one crew may mix. Otherwise a pairing operates one fleet; it may ride any.",
)


def fleet_group(fleet: str, profile: Profile) -> str:
    """The name that all fleets of one group share. Groups with a fleet in common are one group."""
    members = {fleet.upper()}
    groups = [{name.upper() for name in group} for group in profile["pairing.fleet_groups"] or ()]
    while joining := [group for group in groups if group & members and group - members]:
        members = members.union(*joining)
    return min(members)
