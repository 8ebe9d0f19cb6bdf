"""Finds the command, runs it, and turns what goes wrong into one message and an exit status."""

import os
import sys
import threading
from collections.abc import Sequence
from importlib import import_module

from crewtui.cli import console
from crewtui.cli.arguments import parse
from models.domain.errors import InputError

DEBUG = "CREWTUI_DEBUG"


def run(argv: Sequence[str] | None, started: float) -> int:
    console.prepare()
    try:
        command, arguments = parse(sys.argv[1:] if argv is None else argv)
        arguments.started = started
        status = int(import_module(f"crewtui.cli.{command or 'app'}_command").run(arguments))
    except SystemExit as finished:  # --help and --version
        console.show("")
        return int(finished.code or 0)
    except InputError as error:
        console.tell(f"crewtui: {error}")
        return console.BAD_INPUT
    except MemoryError:
        console.tell("crewtui: out of memory; try a part of the schedule with --dates or --fleet")
        return console.FAILED
    except Exception as error:
        if os.environ.get(DEBUG):
            raise
        console.tell(f"crewtui: internal error: {type(error).__name__}: {error} ({DEBUG}=1 shows where)")
        return console.FAILED
    if argv is None and command == "solve" and (arguments.time_limit or threading.active_count() > 1):
        os._exit(status)  # skip the clean-up: unloading the solvers is slow, and one may still be running
    return status
