"""The keys of the actions, and how they are written."""

from textual.binding import Binding, BindingType

from crewtui.ui.actions import ACTIONS, PLACES

_KEY_NAMES = {
    "slash": "/",
    "comma": ",",
    "semicolon": ";",
    "asterisk": "*",
    "colon": ":",
    "dollar_sign": "$",
    "percent_sign": "%",
    "question_mark": "?",
    "plus": "+",
    "minus": "-",
    "equals_sign": "=",
    "left_square_bracket": "[",
    "right_square_bracket": "]",
    "up": "↑",
    "down": "↓",
    "left": "←",
    "right": "→",
    "escape": "Esc",
    "delete": "Del",
    "pageup": "PgUp",
    "pagedown": "PgDn",
}


def key_name(key: str) -> str:
    """A key as people write it."""
    if len(key) == 1:
        return key
    return "+".join(_KEY_NAMES.get(part, part.capitalize()) for part in key.split("+"))


def first_key(name: str) -> str:
    """As Textual names it."""
    return ACTIONS[name].keys.split()[0]


def keys_of(name: str) -> list[str]:
    return [key_name(key) for key in ACTIONS[name].keys.split()]


def key_of(name: str) -> str:
    return keys_of(name)[0]


def bindings(*places: str) -> list[BindingType]:
    """Priority makes each action finish before the next key is routed, so typing ahead is safe."""
    return [
        Binding(",".join(action.keys.split()), f"app.perform('{name}')", priority=True, show=False, id=name)
        for name, action in ACTIONS.items()
        if PLACES[name] in places
    ]
