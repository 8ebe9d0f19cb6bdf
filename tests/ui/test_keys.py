"""Keys of the user's own."""

import re
import string
import tomllib
from random import Random

import pytest

from crewtui.files.own_keys import own_keys_path
from crewtui.ui.actions import ACTIONS, PLACES
from crewtui.ui.keys import dialog_key, keys_of, use_own_keys
from crewtui.ui.keys.names import key_name, parse_key
from crewtui.ui.keys.remapping import DEFAULTS, remapped
from models.domain.errors import InputError
from tests.ui.conftest import WEEK
from tests.ui.keys_page import OWN_KEYS


@pytest.fixture
def own_keys():
    def write(text, encoding="utf-8"):
        own_keys_path().parent.mkdir(exist_ok=True)
        own_keys_path().write_text(text, encoding)

    yield write
    own_keys_path().unlink()
    use_own_keys()


def test_the_app_obeys_the_users_keys_and_shows_them(own_keys, start, tmp_path):
    own_keys("""
        retract = ["u", "Ctrl+E"]
        undo = "x"
        show_rules = "F2"
        next_pane = "~"
        lock = "!"
        down = "s"
        restart = []
    """)
    (tmp_path / "week.csv").write_text(WEEK)
    app = start("week.csv", settings=[("bases", "ATH, SKG")], size=(160, 45))
    assert app.plan and "keys.toml leaves solve without a key" in app.said and "restart" not in app.said
    footer = app.screen.splitlines()[-1]
    assert "u Retract" in footer and "x Undo" in footer and "Solve" not in footer and "F2 Rules" in app.screen
    assert app.press("s", "u").state.retracted == {"A2"}
    assert not app.press("x", "delete").state.retracted
    assert app.click("u Retract").state.retracted == {"A2"} and not app.press("ctrl+e").state.retracted
    assert app.plan and app.press("enter").dialog and app.press("!").state.locked
    assert app.press("/").type("~u").main_screen.flights.field.value == "~u"
    assert app.press("escape", "2").main_screen.flights.has_focus and app.press("f2").main_screen.rules.has_focus
    assert re.search("u Ctrl\\+E +Retract the leg", app.press("?").type("retract").screen)
    app.press("escape", "ctrl+k")
    assert app.state.previous is None and app.press(":").enter("restart").plan


def test_the_manuals_example_holds_however_it_is_saved(own_keys):
    example = re.search("```toml\n(.*?)```", OWN_KEYS, re.DOTALL)[1]
    own_keys(example.replace("\n", "\r\n"), "utf-16")
    assert use_own_keys() == []
    assert [keys_of(name) for name in tomllib.loads(example)] == [["F5"], ["-", "Del"], ["_"], []]


def test_a_dialog_offers_an_action_by_a_key_that_it_does_not_need_itself(own_keys):
    own_keys('lock = ["Esc", "F7"]\nexport_plan = []\n')
    use_own_keys()
    assert (dialog_key("lock"), dialog_key("export_plan")) == ("f7", "X")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("solve = F5", "this is not valid TOML.*line 1"),
        ("format = 2", "reads format 1, not 2"),
        ('[keys]\nsolve = "g"', "keys: this file has no tables"),
        ("solve = true", "solve: this should be a key"),
        ("solve = [1, 2, 3, 4, 5, 6, 7, 8, 9]", "solve: an action has at most 8 keys"),
        ('quit = "Q"', "quit: there is no such action; did you mean leave"),
        ('solve = "ctrl-e"', r"solve: there is no key 'ctrl-e'; did you mean Ctrl\+E"),
        ('solve = "\\u001b"', r"solve: there is no key '\\x1b'"),
        ('solve = "Ctrl+M"', r"solve: a terminal sends Ctrl\+M as Enter"),
        ('solve = "Enter"', "solve: .* the filter's field needs Enter"),
        ('solve = "Z"\nretract = "shift+z"', "retract: Z is the key of solve too"),
        ("leave = []", "leave: this action is left without a key"),
    ],
)
def test_a_mistake_is_named_and_changes_no_key(own_keys, text, cause):
    own_keys(text)
    with pytest.raises(InputError, match=f"keys.toml: .*{cause}"):
        use_own_keys()
    assert keys_of("solve") == ["s"]


def test_a_key_is_read_as_it_is_shown():
    assert [key for keys in DEFAULTS.values() for key in keys if parse_key(key_name(key)) != key] == []
    assert [sign for sign in string.punctuation + "aZ7é§€ж" if key_name(parse_key(sign)) != sign] == []
    assert parse_key("Shift + Control + PgUp") == "ctrl+shift+pageup"


def test_no_pane_ever_has_a_key_twice():
    chance, accepted = Random(0), 0
    for _ in range(60):
        own = {name: [chance.choice(string.ascii_letters)] for name in chance.sample(sorted(ACTIONS), 6)}
        try:
            keymap = remapped(own)
        except InputError:
            continue
        accepted += 1
        assert own.items() <= keymap.items()
        for places in (("flights", "legs"), ("timeline", "legs"), ("rules",)):
            keys = [key for name in ACTIONS if PLACES[name] in (*places, "anywhere", "lists") for key in keymap[name]]
            assert len(keys) == len(set(keys))
    assert accepted > 30
