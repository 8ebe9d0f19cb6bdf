"""The functions behind the actions, by name."""

from collections.abc import Callable, Coroutine
from typing import Any, TypeVar

from crewtui.ui.main_screen import MainScreen

Command = Callable[[MainScreen], Coroutine[Any, Any, None] | None]
Given = TypeVar("Given", bound=Command)
COMMANDS: dict[str, Command] = {}


def command(function: Given) -> Given:
    COMMANDS[function.__name__] = function
    return function
