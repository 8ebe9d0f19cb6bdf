"""`crewtui sweep`: solve each scenario and compare them."""

from argparse import Namespace

from crewtui.cli.inputs import check_outputs, load
from crewtui.sweep import command
from crewtui.sweep.exports import WRITERS


def run(arguments: Namespace) -> int:
    check_outputs(arguments, WRITERS)
    inputs = load(arguments)
    return command.run(arguments, inputs.schedule, inputs.profile, inputs.locked, inputs.forbidden)
