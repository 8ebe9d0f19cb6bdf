"""Every command's arguments. Nothing heavy is imported here."""

from argparse import Action, ArgumentParser, Namespace, RawDescriptionHelpFormatter
from collections.abc import Callable, Sequence
from difflib import get_close_matches
from typing import Any

import crewtui
from crewtui.cli import console
from crewtui.cli.option_types import Parser, repeatable, seconds, whole
from crewtui.cli.reading_options import add_flights

MOST_WORKERS = 1024
MOST_JOBS, LAST_SEED = 1_000, 2**31 - 1
EXIT_STATUS = "exit status: 0 done, every leg covered; 3 legs uncovered, or a fault found;\n2 bad input or usage"


class _Version(Action):
    def __call__(self, parser: ArgumentParser, *_: Any, **__: Any) -> None:
        console.show(f"crewtui {crewtui.__version__}\n")
        parser.exit()


def _rules(parser: Parser) -> None:
    add = parser.add_argument_group("rules").add_argument
    add("--profile", metavar="NAME-OR-PATH", help="the rule profile (default: standard)")
    repeatable(add, "--set", "KEY=VALUE", "change a rule; the value none lifts a limit")
    repeatable(add, "--base", "AIRPORT", "a crew base, in place of the profile's")


def _results(parser: Parser, endings: str) -> None:
    repeatable(parser.add_argument, "--retract", "ID", "leave this leg out")
    add = parser.add_argument_group("results").add_argument
    add("--json", action="store_true", help="print JSON, and nothing else, on standard output")
    repeatable(add, "--output", "FILE", f"write a file: {endings}")
    add("--quiet", action="store_true", help="no notes and no progress; warnings still show")


def _solving(parser: Parser, limit_help: str) -> Callable[..., Action]:
    add = parser.add_argument_group("solving").add_argument
    add("--time-limit", type=seconds, metavar="SECONDS", help=limit_help)
    add("--engine", choices=["auto", "cp", "search"], default="auto", help="cp is exact, search is for large schedules")
    add("--seed", type=whole(0, LAST_SEED), default=0, metavar="N", help="the seed of the search (default: 0)")
    return add


def _app(parser: Parser) -> None:
    add_flights(parser, "*")
    _rules(parser)
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")


def _solve(parser: Parser) -> None:
    add_flights(parser)
    _rules(parser)
    add = _solving(parser, "for the whole run, reading included")
    about = "repair this plan, changing little; a workspace brings its rules, retractions and locks too"
    add("--from", dest="previous", metavar="PLAN", help=about)
    add("--freeze", metavar="TIME", help="it is now YYYY-MM-DD HH:MM: what has left stays; none frees it")
    add("--carry-in", action="store_true", help="start a new month from a workspace, with the trips under way")
    add("--notice", metavar="FILE", help="write what changed as .txt, .csv or .json")
    add("--workers", type=whole(1, MOST_WORKERS), metavar="N", help="threads of the search (default: one a core)")
    add("--improve", action="store_true", help="after the repair, search on for a cheaper plan")
    _results(parser, ".json, .csv, .xlsx, .txt, .html, or .crew for a workspace")


def _check(parser: Parser) -> None:
    parser.add_argument("plan", metavar="PLAN", help="a plan as JSON, as the CSV export, or in a workspace")
    add_flights(parser)
    _rules(parser)
    _results(parser, ".json or .txt")


def _report(parser: Parser) -> None:
    parser.add_argument("plan", metavar="PLAN", help="a plan as JSON, as the CSV export, or in a workspace")
    add_flights(parser)
    _rules(parser)
    parser.add_argument("--against", metavar="PLAN", help="a second plan, shown beside the first")
    _results(parser, ".txt, .json, .html or .xlsx")


def _changes(parser: Parser) -> None:
    parser.add_argument("before", metavar="WORKSPACE", help="the work as it was; FILE is a later one, or new flights")
    add_flights(parser)
    _results(parser, ".txt or .json; for two workspaces, .csv too")


def _legs(parser: Parser) -> None:
    add_flights(parser)
    _results(parser, ".csv, .json or .xlsx")


def _explain(parser: Parser) -> None:
    parser.add_argument("id", metavar="ID", help="the leg")
    add_flights(parser)
    _rules(parser)
    add = parser.add_argument_group("explaining").add_argument
    add("--plan", metavar="PLAN", help="the plan that leaves the leg out; a small schedule is solved without it")
    add("--time-limit", type=seconds, metavar="SECONDS", help="for the whole run, reading included")
    _results(parser, ".json or .txt")


def _sweep(parser: Parser) -> None:
    add_flights(parser)
    _rules(parser)
    add = parser.add_argument_group("sweeping").add_argument
    about = "the values of a rule, or of bases (ATH,ATH+SKG); repeatable, for every combination"
    add("--vary", action="append", required=True, metavar="KEY=A,B,C", help=about)
    add("--jobs", type=whole(1, MOST_JOBS), metavar="N", help="scenarios at a time (default: one for each core)")
    add("--cluster", metavar="ADDRESS", help="run on this Dask scheduler, such as tcp://host:8786")
    add("--fresh", action="store_true", help="solve again what an earlier run has saved")
    _solving(parser, "for each scenario")
    _results(parser, ".csv, .xlsx, .html, .json or .txt")


COMMANDS: dict[str, tuple[str, Callable[[Parser], None]]] = {
    "solve": ("solve, and print the plan", _solve),
    "check": ("list each rule that a plan breaks, and price it", _check),
    "report": ("show a plan's key figures, or two plans side by side", _report),
    "changes": ("list what a new version of the schedule changes, or what changed in a plan", _changes),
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
    lead = {"check": "PLAN ", "report": "PLAN ", "changes": "WORKSPACE ", "explain": "ID "}.get(command or "", "")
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
