"""How profile keys are declared. The schema, the editor, the checker and the engines all follow from that."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from enum import Enum
from typing import Any, TypeVar

from models.domain.errors import InputError
from models.rules.kinds import AIRPORTS, EXPRESSION, MONEY, Kind

SECTIONS = ("", "duty", "pairing", "plan", "cost")


class Scope(Enum):
    """What a rule looks at. It gets those facts and its value, and yields `Limit`s; a plan rule yields `Quota`s."""

    LEG = "leg"
    CONNECTION = "connection"
    DUTY = "duty"
    REST = "rest"
    PAIRING = "pairing"
    PLAN = "plan"


@dataclass(frozen=True)
class Setting:
    key: str
    kind: Kind
    label: str
    help: str
    default: Any  # None: no limit

    @property
    def section(self) -> str:
        return self.key.rpartition(".")[0]

    @property
    def name(self) -> str:
        return self.key.rpartition(".")[2]


@dataclass(frozen=True)
class Rule(Setting):
    scope: Scope
    limits: Callable[..., Iterable[Any]]
    reads: tuple[str, ...] = ()


@dataclass(frozen=True)
class Rate(Setting):
    """The key's value is paid for each unit of `amount(thing)`."""

    scope: Scope
    amount: Callable[..., Any]


@dataclass(frozen=True)
class Credit(Setting):
    """A duty or a pairing earns at least `minutes(thing, value)`."""

    scope: Scope
    minutes: Callable[..., Any]


_SETTINGS: dict[str, Setting] = {}
_BUILT_IN: set[str] = set()
Expression = TypeVar("Expression", bound=Callable[..., Any])


def _register(new: Setting) -> None:
    if new.key in _SETTINGS or new.section not in SECTIONS:
        raise ValueError(f"the key {new.key} is taken, or is in no section")
    _SETTINGS[new.key] = new


def setting(key: str, kind: Kind, label: str, help: str, default: Any = None) -> None:
    """Declare a key that limits nothing by itself."""
    _register(Setting(key, kind, label, help, default))


def rule(
    key: str, scope: Scope, kind: Kind, label: str, default: Any = None, reads: tuple[str, ...] = ()
) -> Callable[[Expression], Expression]:
    """Declare a rule. Its docstring is its help. It applies whenever its value is not None.

    A rule that `reads` other keys gets a tuple: its own value, then theirs.
    """

    def declare(limits: Expression) -> Expression:
        _register(Rule(key, kind, label, _help(limits, label), default, scope, limits, reads))
        return limits

    return declare


def rate(key: str, scope: Scope, label: str) -> Callable[[Expression], Expression]:
    """Declare a cost. The function gives the amount of a thing that the key's value is paid for, never below 0."""

    def declare(amount: Expression) -> Expression:
        _register(Rate(key, MONEY, label, _help(amount, label), 0, scope, amount))
        return amount

    return declare


def credit(key: str, scope: Scope, kind: Kind, label: str) -> Callable[[Expression], Expression]:
    """Declare a criterion of credit. A duty or a pairing earns the greatest of its criteria."""
    if scope not in (Scope.DUTY, Scope.PAIRING):
        raise ValueError(f"{key}: only duties and pairings earn credit")

    def declare(minutes: Expression) -> Expression:
        _register(Credit(key, kind, label, _help(minutes, label), 0, scope, minutes))
        return minutes

    return declare


def _help(function: Callable[..., Any], label: str) -> str:
    return " ".join((function.__doc__ or label).split())


def withdraw(key: str) -> None:
    """Forget a key that was declared from outside. Profiles that already exist keep it."""
    del _SETTINGS[key]


def seal() -> None:
    """The keys so far are those that every process has."""
    _BUILT_IN.update(_SETTINGS)


def declared_outside() -> tuple[Setting, ...]:
    return tuple(entry for key, entry in _SETTINGS.items() if key not in _BUILT_IN)


def settings(declared: Iterable[Setting] | None = None) -> list[Setting]:
    """The built-in keys and the `declared` ones, section by section. By default, all that this process has."""
    built_in = [entry for key, entry in _SETTINGS.items() if key in _BUILT_IN]
    outside = declared_outside() if declared is None else declared
    return sorted([*built_in, *outside], key=lambda entry: SECTIONS.index(entry.section))


def lookup(key: str, known: Mapping[str, Setting] = _SETTINGS) -> Setting:
    if found := known.get(key):
        return found
    name = key.rpartition(".")[2].lower()
    near = [other for other, entry in known.items() if entry.name == name]
    near = near or get_close_matches(key.lower(), known, n=1, cutoff=0.4)
    raise InputError(f"unknown key {key}" + (f"; did you mean {' or '.join(near)}?" if near else ""))


setting("bases", AIRPORTS, "Bases", "Airports where pairings start and end. Left out, the busiest are taken.")
setting("crewed", EXPRESSION, "Crewed legs", "An expression on a leg. Where it is false, the leg can only be ridden.")
