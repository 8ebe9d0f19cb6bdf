"""The parser, and the kinds of value that options take."""

import math
from argparse import Action, ArgumentParser, ArgumentTypeError
from collections.abc import Callable
from typing import NoReturn

from models.domain.errors import InputError


class Parser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see {self.prog} --help)")

    def options(self) -> list[str]:
        return [option for action in self._actions for option in action.option_strings]


def pair(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not (name.strip() and equals):
        raise ArgumentTypeError(f"{text!r} is not of the form NAME=VALUE")
    return name.strip(), value.strip()


def seconds(text: str) -> float:
    try:
        if 0 < float(text) < math.inf:
            return float(text)
    except ValueError:
        pass
    raise ArgumentTypeError(f"{text!r} is not a number of seconds above 0")


def whole(least: int, most: int) -> Callable[[str], int]:
    def number(text: str) -> int:
        if not (text.isdecimal() and len(text) <= len(str(most)) and least <= int(text) <= most):
            raise ArgumentTypeError(f"{text!r} is not a whole number from {least} to {most}")
        return int(text)

    return number


def repeatable(add: Callable[..., Action], option: str, metavar: str, help: str) -> None:
    kind = pair if "=" in metavar else str
    add(option, action="append", default=[], type=kind, metavar=metavar, help=f"{help}; repeatable")
