"""`crewtui [FILE…]`: the app."""

import sys
from argparse import Namespace
from difflib import get_close_matches

from crewtui.cli import console
from crewtui.cli.arguments import COMMANDS
from crewtui.cli.inputs import load, settings
from crewtui.cli.reading_options import read_options
from crewtui.files.disk import is_file
from crewtui.files.flights import source_path
from models.domain.errors import InputError


def run(arguments: Namespace) -> int:
    for word in arguments.files[:1]:
        if not is_file(source_path(word)) and (near := get_close_matches(word, COMMANDS, n=1, cutoff=0.7)):
            raise InputError(f"{word}: no such command or file; did you mean crewtui {near[0]}?")
    if not (console.is_terminal(sys.stdin) and (console.is_terminal(sys.stdout) or console.is_terminal(sys.stderr))):
        if arguments.files:  # an error in the files is the more useful message
            load(Namespace(**vars(arguments), retract=[], quiet=True), to_solve=True)
        raise InputError("the app needs a terminal; in a script or a pipe, use crewtui solve FILE")
    from crewtui.ui.launch import run_app

    files, options = arguments.files, read_options(arguments)
    return run_app(
        files, rides=arguments.rides, profile=arguments.profile, settings=settings(arguments), options=options
    )
