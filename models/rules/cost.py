"""The pay model's keys. `models/rules/pay.py` has the formula."""

from models.rules.kinds import DURATION, MONEY, SHARE
from models.rules.registry import setting

setting(
    "cost.per_credit_hour", MONEY, "Per credit hour", "Pay for an hour of credit. At 60, cost reads as minutes.", 60
)
setting("cost.duty_rig", SHARE, "Duty rig", "A duty earns at least this share of its length.", 0)
setting("cost.trip_rig", SHARE, "Trip rig", "A pairing earns at least this share of its time away.", 0)
setting("cost.deadhead_credit", SHARE, "Deadhead credit", "The share of a ridden leg's time that earns credit.", 0)
setting("cost.min_duty_credit", DURATION, "Duty guarantee", "The least credit that a duty earns.", 0)
setting("cost.per_pairing", MONEY, "Per pairing", "A fixed cost for each pairing.", 0)
setting("cost.per_deadhead", MONEY, "Per deadhead", "The cost of each ridden leg.", 0)
setting("cost.per_layover", MONEY, "Per layover", "The cost of each rest away from base.", 0)
setting("cost.per_aircraft_change", MONEY, "Per aircraft change", "The cost of changing aircraft within a duty.", 0)
setting("cost.per_away_hour", MONEY, "Per hour away", "The allowance for an hour from first report to last release.", 0)
setting("cost.per_connection_hour", MONEY, "Per connection hour", "The cost of an hour between legs of a duty.", 0)
setting(
    "cost.per_uncovered_leg",
    MONEY,
    "Per uncovered leg",
    "The penalty for a leg that no pairing operates. Left out, it is 200 credit hours.",
)
