"""The one list of profile keys. The schema, the editor, the checker and the engines all follow from it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from enum import Enum
from typing import Any, TypeVar

from models.domain.errors import InputError
from models.rules.kinds import AIRPORTS, Kind

SECTIONS = ("", "duty", "pairing", "plan", "cost")


class Scope(Enum):
    """What a rule looks at. It gets those facts and its value, and yields `Limit`s; a plan rule yields `Quota`s."""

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


_SETTINGS: dict[str, Setting] = {}
Expression = TypeVar("Expression", bound=Callable[..., Iterable[Any]])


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
        _register(Rule(key, kind, label, " ".join((limits.__doc__ or label).split()), default, scope, limits, reads))
        return limits

    return declare


def withdraw(key: str) -> None:
    """Forget a key that was declared from outside."""
    del _SETTINGS[key]


def settings() -> list[Setting]:
    """Every key, section by section."""
    return sorted(_SETTINGS.values(), key=lambda entry: SECTIONS.index(entry.section))


def lookup(key: str) -> Setting:
    if found := _SETTINGS.get(key):
        return found
    name = key.rpartition(".")[2].lower()
    near = [known for known, entry in _SETTINGS.items() if entry.name == name]
    near = near or get_close_matches(key.lower(), _SETTINGS, n=1, cutoff=0.4)
    raise InputError(f"unknown key {key}" + (f"; did you mean {' or '.join(near)}?" if near else ""))


setting("bases", AIRPORTS, "Bases", "Airports where pairings start and end. Left out, the busiest are taken.")
