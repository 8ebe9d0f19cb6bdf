"""The keys of the actions: those of the list of actions, or the user's own."""

from collections.abc import Sequence

from textual.binding import Binding, BindingsMap, BindingType
from textual.dom import DOMNode

from crewtui.files.own_keys import own_keys_path, read_own_keys
from crewtui.ui.actions import ACTIONS, PLACES
from crewtui.ui.keys.names import key_name as key_name
from crewtui.ui.keys.remapping import DEFAULTS, remapped
from models.domain.errors import InputError

# Those that close a dialog, or scroll it.
DIALOG_KEYS = ("escape", "ctrl+c", *(key for name in ACTIONS if PLACES[name] == "lists" for key in DEFAULTS[name]))

_keys = dict(DEFAULTS)


def use_own_keys() -> list[str]:
    """Take up the user's file. Returns a notice for each action whose keys have all gone to others."""
    written = read_own_keys()
    try:
        _keys.update(remapped(written))
    except InputError as error:
        raise InputError(f"{own_keys_path()}: {error}") from None
    return [
        f"{own_keys_path().name} leaves {name} without a key; give it one, or [] if you need none"
        for name in ACTIONS
        if not _keys[name] and name not in written
    ]


def first_key(name: str) -> str:
    """As Textual names it; empty if the action has none."""
    return next(iter(_keys[name]), "")


def dialog_key(name: str) -> str:
    """The key with which a dialog offers an action, as Textual names it."""
    return next((key for key in _keys[name] if key not in DIALOG_KEYS), DEFAULTS[name][0])


def keys_of(name: str) -> list[str]:
    return [key_name(key) for key in _keys[name]]


def key_of(name: str) -> str:
    """What to press, for a sentence. An action without a key is run by its name."""
    return key_name(first_key(name)) or f"{key_of('palette')} {ACTIONS[name].label}"


def pane_title(title: str) -> str:
    """With the key that goes to the pane."""
    return " ".join([*keys_of(f"show_{title.lower()}")[:1], title])


def _binding(name: str, keys: Sequence[str]) -> Binding:
    """Priority makes each action finish before the next key is routed, so typing ahead is safe."""
    return Binding(",".join(keys), f"app.perform('{name}')", priority=True, show=False, id=name)


def bindings(*places: str) -> list[BindingType]:
    """With the default keys, which a list in a dialog keeps."""
    return [_binding(name, DEFAULTS[name]) for name in ACTIONS if PLACES[name] in places]


def rebind(*nodes: DOMNode) -> None:
    """Give these the user's keys. Textual's own keymap would let a remapped letter fire while a field is typed in."""
    for node in nodes:
        before = [binding for _, binding in node._bindings]
        names = [name for name in ACTIONS if _keys[name] and any(binding.id == name for binding in before)]
        others = [binding for binding in before if binding.id not in ACTIONS]
        node._bindings = BindingsMap([*others, *(_binding(name, _keys[name]) for name in names)])
