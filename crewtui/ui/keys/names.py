"""Keys as people write them, and as Textual names them."""

from difflib import get_close_matches
from string import ascii_lowercase, punctuation

from textual.binding import Binding
from textual.keys import Keys, key_to_character

from models.domain.errors import InputError

_SHOWN = {
    "up": "↑",
    "down": "↓",
    "left": "←",
    "right": "→",
    "escape": "Esc",
    "delete": "Del",
    "pageup": "PgUp",
    "pagedown": "PgDn",
    "space": "Space",
}
_WRITTEN = {name.lower(): key for key, name in _SHOWN.items()} | {"return": "enter", "control": "ctrl", "ins": "insert"}
_NAMED = [key.value for key in Keys if key.value.replace("+", "").isalnum()]
_NAMED += [f"alt+{letter}" for letter in ascii_lowercase]
_ARRIVES_AS = {
    "ctrl+h": "backspace",
    "ctrl+i": "tab",
    "ctrl+m": "enter",
    "alt+b": "ctrl+left",
    "alt+f": "ctrl+right",
}


def _key_of_character(character: str) -> str:
    """Textual parts a binding's keys at commas, and strips them."""
    return {",": "comma", " ": "space"}.get(character) or next(iter(Binding.make_bindings([(character, "")]))).key


_SIGNS = {_key_of_character(sign): sign for sign in punctuation}


def key_name(key: str) -> str:
    """A key as people write it."""
    if key not in _NAMED and (character := _SIGNS.get(key) or key_to_character(key)):
        return character
    return "+".join(_SHOWN.get(part, part.capitalize()) for part in key.split("+"))


def parse_key(text: str) -> str:
    """Textual's name for a key that a user has written. The case of a single letter matters, and nothing else's."""
    if len(text) == 1 and text.isprintable() and text not in _WRITTEN:
        return _key_of_character(text)
    *held, last = (_WRITTEN.get(part, part) for part in "".join(text.lower().split()).split("+"))
    if held == ["shift"] and len(last) == 1 and last.isalpha():
        return last.upper()
    key = "+".join([*sorted(held), last])
    if key in _ARRIVES_AS:
        raise InputError(f"a terminal sends {key_name(key)} as {key_name(_ARRIVES_AS[key])}; choose another key")
    if key not in _NAMED:
        near = get_close_matches(key[:40].replace("-", "+"), _NAMED, n=1, cutoff=0.8)
        hint = f"did you mean {key_name(near[0])}?" if near else "write one character, or a name such as F5 or Ctrl+E"
        raise InputError(f"there is no key {text[:40]!r}; {hint}")
    return key
