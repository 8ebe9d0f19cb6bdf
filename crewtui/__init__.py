"""An airline crew pairing optimiser for the terminal. Each public name is loaded when it is first used."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from crewtui.api import (
        Fault,
        InputError,
        InputWarning,
        Leg,
        Pairing,
        Period,
        Plan,
        Profile,
        Progress,
        Report,
        Schedule,
        Segment,
        check,
        export,
        load_profile,
        plan_json,
        read_flights,
        solve,
    )

__all__ = [
    "Fault",
    "InputError",
    "InputWarning",
    "Leg",
    "Pairing",
    "Period",
    "Plan",
    "Profile",
    "Progress",
    "Report",
    "Schedule",
    "Segment",
    "check",
    "export",
    "load_profile",
    "plan_json",
    "read_flights",
    "solve",
]


def __getattr__(name: str) -> Any:
    if name == "__version__":
        from importlib.metadata import version

        return version("crewtui")
    if name not in __all__:
        raise AttributeError(f"module 'crewtui' has no attribute {name!r}")
    from crewtui.namespace import own_models

    with own_models():
        import crewtui.api

    return getattr(crewtui.api, name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
