"""Every command's arguments. Nothing heavy is imported here."""

import math
from argparse import Action, ArgumentParser, ArgumentTypeError, Namespace, RawDescriptionHelpFormatter
from collections.abc import Callable, Sequence
from difflib import get_close_matches
from typing import Any, NoReturn

import crewtui
from crewtui.cli import console
from crewtui.files.flights import sample_names
from crewtui.files.flights.options import CHOICES
from models.domain.errors import InputError

MOST_WORKERS = 1024
MOST_JOBS, LAST_SEED = 1_000, 2**31 - 1
EXIT_STATUS = "exit status: 0 done, every leg covered; 3 legs uncovered, or a fault found;\n2 bad input or usage"


class Parser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see {self.prog} --help)")

    def options(self) -> list[str]:
        return [option for action in self._actions for option in action.option_strings]


class _Version(Action):
    def __call__(self, parser: ArgumentParser, *_: Any, **__: Any) -> None:
        console.show(f"crewtui {crewtui.__version__}\n")
        parser.exit()


def _pair(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not (name.strip() and equals):
        raise ArgumentTypeError(f"{text!r} is not of the form NAME=VALUE")
    return name.strip(), value.strip()


def _seconds(text: str) -> float:
    try:
        if 0 < float(text) < math.inf:
            return float(text)
    except ValueError:
        pass
    raise ArgumentTypeError(f"{text!r} is not a number of seconds above 0")


def _whole(least: int, most: int) -> Callable[[str], int]:
    def number(text: str) -> int:
        if not (text.isdecimal() and len(text) <= len(str(most)) and least <= int(text) <= most):
            raise ArgumentTypeError(f"{text!r} is not a whole number from {least} to {most}")
        return int(text)

    return number


def _repeatable(add: Callable[..., Action], option: str, metavar: str, help: str) -> None:
    kind = _pair if "=" in metavar else str
    add(option, action="append", default=[], type=kind, metavar=metavar, help=f"{help}; repeatable")


def _flights(parser: Parser, count: str = "+") -> None:
    samples = ", ".join(sample_names())
    parser.add_argument("files", nargs=count, metavar="FILE", help=f"flights, a workspace, or a sample: {samples}")
    add = parser.add_argument_group("reading").add_argument
    _repeatable(add, "--rides", "FILE", "append legs that need no crew and can only be ridden")
    add("--times", choices=CHOICES["times"], type=str.lower, help="what times without an offset are")
    _repeatable(add, "--zone", "AIRPORT=ZONE", "an airport's time zone or offset")
    _repeatable(add, "--column", "NAME=HEADER", "which column holds what")
    add("--date-order", choices=CHOICES["date_order"], type=str.lower, help="how to read a date such as 01/02/26")
    add("--duration-unit", choices=CHOICES["duration_unit"], help="how to read a duration such as 1.30")
    add("--dates", metavar="FIRST..LAST", help="keep the legs of these days: 2026-03-02..2026-03-08")
    _repeatable(add, "--fleet", "FLEET", "keep the legs of this fleet")
    add("--sheet", metavar="NAME", help="the sheet of a workbook")
    add("--encoding", metavar="NAME", help="the encoding of a text file, such as cp1253")


def _rules(parser: Parser) -> None:
    add = parser.add_argument_group("rules").add_argument
    add("--profile", metavar="NAME-OR-PATH", help="the rule profile (default: standard)")
    _repeatable(add, "--set", "KEY=VALUE", "change a rule; the value none lifts a limit")
    _repeatable(add, "--base", "AIRPORT", "a crew base, in place of the profile's")


def _results(parser: Parser, endings: str) -> None:
    _repeatable(parser.add_argument, "--retract", "ID", "leave this leg out")
    add = parser.add_argument_group("results").add_argument
    add("--json", action="store_true", help="print JSON, and nothing else, on standard output")
    _repeatable(add, "--output", "FILE", f"write a file: {endings}")
    add("--quiet", action="store_true", help="no notes and no progress; warnings still show")


def _solving(parser: Parser, limit_help: str) -> Callable[..., Action]:
    add = parser.add_argument_group("solving").add_argument
    add("--time-limit", type=_seconds, metavar="SECONDS", help=limit_help)
    add("--engine", choices=["auto", "cp", "search"], default="auto", help="cp is exact, search is for large schedules")
    add("--seed", type=_whole(0, LAST_SEED), default=0, metavar="N", help="the seed of the search (default: 0)")
    return add


def _app(parser: Parser) -> None:
    _flights(parser, "*")
    _rules(parser)
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")


def _solve(parser: Parser) -> None:
    _flights(parser)
    _rules(parser)
    add = _solving(parser, "for the whole run, reading included")
    add("--from", dest="previous", metavar="PLAN", help="repair this plan, changing little")
    add("--workers", type=_whole(1, MOST_WORKERS), metavar="N", help="threads of the search (default: one a core)")
    add("--improve", action="store_true", help="after the repair, search on for a cheaper plan")
    _results(parser, ".json, .csv, .xlsx, .txt or .html")


def _check(parser: Parser) -> None:
    parser.add_argument("plan", metavar="PLAN", help="a plan as JSON, as the CSV export, or in a workspace")
    _flights(parser)
    _rules(parser)
    _results(parser, ".json or .txt")


def _legs(parser: Parser) -> None:
    _flights(parser)
    _results(parser, ".csv, .json or .xlsx")


def _explain(parser: Parser) -> None:
    parser.add_argument("id", metavar="ID", help="the leg")
    _flights(parser)
    _rules(parser)
    add = parser.add_argument_group("explaining").add_argument
    add("--plan", metavar="PLAN", help="the plan that leaves the leg out; a small schedule is solved without it")
    add("--time-limit", type=_seconds, metavar="SECONDS", help="for the whole run, reading included")
    _results(parser, ".json or .txt")


def _sweep(parser: Parser) -> None:
    _flights(parser)
    _rules(parser)
    add = parser.add_argument_group("sweeping").add_argument
    about = "the values of a rule, or of bases (ATH,ATH+SKG); repeatable, for every combination"
    add("--vary", action="append", required=True, metavar="KEY=A,B,C", help=about)
    add("--jobs", type=_whole(1, MOST_JOBS), metavar="N", help="scenarios at a time (default: one for each core)")
    add("--cluster", metavar="ADDRESS", help="run on this Dask scheduler, such as tcp://host:8786")
    add("--fresh", action="store_true", help="solve again what an earlier run has saved")
    _solving(parser, "for each scenario")
    _results(parser, ".csv, .xlsx, .html, .json or .txt")


COMMANDS: dict[str, tuple[str, Callable[[Parser], None]]] = {
    "solve": ("solve, and print the plan", _solve),
    "check": ("list each rule that a plan breaks, and price it", _check),
    "legs": ("print what was read, as CSV in the program's own form", _legs),
    "explain": ("say why a leg cannot be covered, and what would let it", _explain),
    "sweep": ("solve each scenario of changed rules, and compare them", _sweep),
}


def parser_for(command: str | None) -> Parser:
    """The parser of a command, or of the app."""
    listing = "\n".join(f"  {name:9}{summary}" for name, (summary, _) in COMMANDS.items())
    about = "An airline crew pairing optimiser. Without a command it opens the app: with no\nfile, on a small example."
    summary, declare = (
        COMMANDS[command] if command else (f"{about}\n\ncommands, each with its --help:\n{listing}", _app)
    )
    parser = Parser(
        prog=f"crewtui {command or ''}".strip(),
        description=summary,
        epilog=EXIT_STATUS,
        formatter_class=RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    declare(parser)
    lead = {"check": "PLAN ", "explain": "ID "}.get(command or "", "")
    parser.usage = f"%(prog)s {lead}FILE... [options]" if command else "%(prog)s [COMMAND] [FILE...] [options]"
    return parser


def parse(argv: Sequence[str]) -> tuple[str | None, Namespace]:
    words, command = list(argv), None
    if words and words[0] in COMMANDS:
        command = words.pop(0)
    elif words and words[0].startswith("-") and (named := [word for word in words if word in COMMANDS]):
        command = words.pop(words.index(named[0]))  # options came first
    parser = parser_for(command)
    arguments, unknown = parser.parse_known_intermixed_args(words)
    if unknown:
        option = unknown[0].partition("=")[0]
        near = get_close_matches(option, parser.options(), n=1, cutoff=0.7)
        owners = [f"crewtui {name}" for name in COMMANDS if option in parser_for(name).options()]
        hint = f"; it belongs to {owners[0]}" if owners else f"; did you mean {near[0]}?" if near else ""
        parser.error(f"unknown option {option}{hint}")
    return command, arguments
