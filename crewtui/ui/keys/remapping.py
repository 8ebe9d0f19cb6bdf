"""The user's keys, checked and laid over the default ones."""

from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from itertools import permutations

from crewtui.ui.actions import ACTIONS, PLACES
from crewtui.ui.keys.names import key_name, parse_key
from models.domain.errors import InputError

Keymap = Mapping[str, Sequence[str]]  # each action's keys, as Textual names them
DEFAULTS: Keymap = {name: action.keys.split() for name, action in ACTIONS.items()}
INDISPENSABLE = ("palette", "show_help", "leave")
FIELD_KEYS = ("enter", "escape", "backspace", "delete", "left", "right", "up", "down", "home", "end")
_PANES = ({"flights", "legs"}, {"timeline", "legs"}, {"rules"})  # the places whose keys work together


def _share_a_pane(first: str, second: str) -> bool:
    return any({PLACES[first], PLACES[second]} <= {*places, "anywhere", "lists"} for places in _PANES)


def _parsed(name: str, written: Sequence[str]) -> list[str]:
    if name not in ACTIONS:
        known = {action.label.lower(): action.name for action in ACTIONS.values()} | {one: one for one in ACTIONS}
        near = get_close_matches(name[:40].lower(), known, n=1)
        raise InputError(
            f"{name[:40]}: there is no such action" + (f"; did you mean {known[near[0]]}?" if near else "")
        )
    try:
        keys = list(dict.fromkeys(map(parse_key, written)))
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    if PLACES[name] == "anywhere" and (needed := [key for key in keys if key in FIELD_KEYS]):
        raise InputError(f"{name}: this action works everywhere, and the filter's field needs {key_name(needed[0])}")
    return keys


def remapped(written: Mapping[str, Sequence[str]]) -> Keymap:
    """A key of the user's is taken from the action that had it, so that a new release's keys never break the file."""
    own = {name: _parsed(name, keys) for name, keys in written.items()}
    for first, second in permutations(own, 2):
        if _share_a_pane(first, second) and (both := [key for key in own[first] if key in own[second]]):
            raise InputError(f"{second}: {key_name(both[0])} is the key of {first} too, and they work in the same pane")
    keymap = dict(own)
    for name in (name for name in ACTIONS if name not in own):
        taken = {key for other in own if _share_a_pane(name, other) for key in own[other]}
        keymap[name] = [key for key in DEFAULTS[name] if key not in taken]
    if lost := [name for name in INDISPENSABLE if not keymap[name]]:
        raise InputError(f"{lost[0]}: this action is left without a key, and it needs one")
    return keymap
