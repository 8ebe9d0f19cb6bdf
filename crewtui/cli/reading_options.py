"""The options that say how flights are read."""

from argparse import Namespace

from crewtui.cli.option_types import Parser, repeatable
from crewtui.files import flights
from crewtui.files.flights.options import CHOICES


def add_flights(parser: Parser, count: str = "+") -> None:
    samples = ", ".join(flights.sample_names())
    parser.add_argument("files", nargs=count, metavar="FILE", help=f"flights, a workspace, or a sample: {samples}")
    add = parser.add_argument_group("reading").add_argument
    repeatable(add, "--rides", "FILE", "append legs that need no crew and can only be ridden")
    add("--times", choices=CHOICES["times"], type=str.lower, help="what times without an offset are")
    repeatable(add, "--zone", "AIRPORT=ZONE", "an airport's time zone or offset")
    repeatable(add, "--column", "NAME=HEADER", "which column holds what")
    add("--date-order", choices=CHOICES["date_order"], type=str.lower, help="how to read a date such as 01/02/26")
    add("--duration-unit", choices=CHOICES["duration_unit"], help="how to read a duration such as 1.30")
    add("--dates", metavar="FIRST..LAST", help="keep the legs of these days: 2026-03-02..2026-03-08")
    repeatable(add, "--fleet", "FLEET", "keep the legs of this fleet")
    add("--sheet", metavar="NAME", help="the sheet of a workbook")
    add("--encoding", metavar="NAME", help="the encoding of a text file, such as cp1253")
    add("--skip-bad-rows", action="store_true", help="read on past rows that cannot be read, and list them")
    about = "take a dated day or week as one that repeats"
    add("--as", dest="repeats", choices=CHOICES["repeats"], type=str.lower, help=about)
    add("--save-layout", metavar="NAME", help="remember these options for files with the same headers")
    add("--layout", metavar="NAME", help="read with this saved layout; with none, without any")


def read_options(arguments: Namespace) -> flights.ReadOptions:
    return flights.ReadOptions(
        times=arguments.times,
        columns=tuple(arguments.column),
        date_order=arguments.date_order,
        dates=flights.parse_dates(arguments.dates) if arguments.dates is not None else None,
        fleets=tuple(name.strip() for names in arguments.fleet for name in names.split(",") if name.strip()),
        zones=tuple(arguments.zone),
        sheet=arguments.sheet,
        encoding=arguments.encoding,
        duration_unit=arguments.duration_unit,
        skip_bad_rows=arguments.skip_bad_rows,
        repeats=arguments.repeats,
        layout=arguments.layout,
        save_layout=arguments.save_layout,
    )
