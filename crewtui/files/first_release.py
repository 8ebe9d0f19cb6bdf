"""What the first release's files could hold. What needs no more is stored as it was then."""

from models.rules import Profile

_KEYS = {
    "duty": """briefing debriefing min_legs max_legs max_flying max_length min_connection max_connection
        min_connection_new_aircraft max_deadheads base_to_base latest_next_day_departure max_flight_duty
        max_flying_by_report""",
    "pairing": """max_days max_away max_duties max_legs max_legs_in_days min_rest max_rest rest_as_long_as_duty
        rest_at_base fleet_groups min_rest_at_base rest_after_long_deadhead max_duty_in_week max_flight_duty_in_week
        weekly_rest max_between_weekly_rests max_night_duties""",
    "plan": "max_pairings max_credit",
    "cost": """per_credit_hour duty_rig trip_rig deadhead_credit min_duty_credit per_pairing per_deadhead per_layover
        per_aircraft_change per_away_hour per_connection_hour per_uncovered_leg""",
}
KEYS = frozenset({"bases", *(f"{section}.{name}" for section, names in _KEYS.items() for name in names.split())})


def is_of_first_release(profile: Profile) -> bool:
    """The keys that a user's own program declares were possible then too."""
    declared = {setting.key for setting in profile.declared}
    return profile.beneath is None and all(key in KEYS or key in declared for key, _ in profile.values)
