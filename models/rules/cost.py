"""The terms of the pay. Each is declared here and nowhere else: the checker and both engines read its tree."""

from models.domain.schedule import HOUR
from models.rules.facts import ConnectionFacts, DutyFacts, LegFacts, PairingFacts, RestFacts
from models.rules.kinds import DURATION, MONEY, SHARE
from models.rules.limits import Value, negate
from models.rules.registry import Scope, credit, rate, setting

setting(
    "cost.per_credit_hour", MONEY, "Per credit hour", "Pay for an hour of credit. At 60, cost reads as minutes.", 60
)


@credit("cost.duty_rig", Scope.DUTY, SHARE, "Duty rig")
def duty_rig(duty: DutyFacts, share: float) -> Value:
    """A duty earns at least this share of its length."""
    return share * duty.length


@credit("cost.trip_rig", Scope.PAIRING, SHARE, "Trip rig")
def trip_rig(pairing: PairingFacts, share: float) -> Value:
    """A pairing earns at least this share of its time away."""
    return share * pairing.away


@credit("cost.deadhead_credit", Scope.DUTY, SHARE, "Deadhead credit")
def work(duty: DutyFacts, share: float) -> Value:
    """The share of a ridden leg's time that earns credit."""
    return duty.flying + share * duty.deadheading


@credit("cost.min_duty_credit", Scope.DUTY, DURATION, "Duty guarantee")
def min_duty_credit(duty: DutyFacts, minutes: int) -> Value:
    """The least credit that a duty earns."""
    return minutes


@credit("cost.min_day_credit", Scope.PAIRING, DURATION, "Day guarantee")
def min_day_credit(pairing: PairingFacts, minutes: int) -> Value:
    """A pairing earns at least this for each calendar day that it touches."""
    return minutes * pairing.days


@rate("cost.per_pairing", Scope.PAIRING, "Per pairing")
def per_pairing(pairing: PairingFacts) -> Value:
    """A fixed cost for each pairing."""
    return 1


@rate("cost.per_deadhead", Scope.LEG, "Per deadhead")
def per_deadhead(leg: LegFacts) -> Value:
    """The cost of each ridden leg."""
    return negate(leg.operated)


@rate("cost.per_layover", Scope.REST, "Per layover")
def per_layover(rest: RestFacts) -> Value:
    """The cost of each rest away from base."""
    return negate(rest.at_base)


@rate("cost.per_aircraft_change", Scope.CONNECTION, "Per aircraft change")
def per_aircraft_change(connection: ConnectionFacts) -> Value:
    """The cost of changing aircraft within a duty."""
    return connection.changes_aircraft


@rate("cost.per_away_hour", Scope.PAIRING, "Per hour away")
def per_away_hour(pairing: PairingFacts) -> Value:
    """The allowance for an hour from first report to last release."""
    return pairing.away / HOUR


@rate("cost.per_connection_hour", Scope.CONNECTION, "Per connection hour")
def per_connection_hour(connection: ConnectionFacts) -> Value:
    """The cost of an hour between legs of a duty."""
    return connection.length / HOUR


setting(
    "cost.per_uncovered_leg",
    MONEY,
    "Per uncovered leg",
    "The penalty for a leg that no pairing operates. Left out, it is 200 credit hours.",
)
