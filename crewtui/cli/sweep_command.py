"""`crewtui sweep`: solve each scenario and compare them."""

import shutil
from argparse import Namespace
from collections.abc import Callable
from functools import partial

from crewtui.cli import console
from crewtui.cli.inputs import check_outputs, deliver, load
from crewtui.cli.names import names_of
from crewtui.sweep import comparison
from crewtui.sweep.exports import WRITERS
from crewtui.sweep.runner import run_sweep
from crewtui.sweep.scenarios import Result, Sweep, parse_axis
from crewtui.text import counted
from models.domain.errors import InputError


class Watcher:
    """Keeps the latest results, so that an interrupted sweep still shows them, and reports each as it ends."""

    def __init__(self, sweep: Sweep, quiet: bool) -> None:
        self.results = [Result(scenario) for scenario in sweep.scenarios]
        self.quiet, self.status = quiet, console.StatusLine(not quiet)

    def __call__(self, results: list[Result]) -> None:
        ended = [new for old, new in zip(self.results, results, strict=True) if new.state != old.state]
        self.results = results
        self.status.clear()
        if (resumed := sum(result.resumed for result in ended)) and not self.quiet:
            console.tell(f"Took {counted(resumed, 'scenario')} from an earlier run; --fresh solves all again")
        for result in ended:
            if result.error:
                console.tell_all([f"Warning: {result.scenario.label}: {result.error}"])
            elif result.plan and not (result.resumed or self.quiet):
                console.tell_all([f"Solved {result.scenario.label} in {result.plan.seconds:.1f} s"])
        running = [result.scenario.label for result in results if result.state == "running"]
        done = sum(result.state in ("done", "failed") for result in results)
        self.status.update(
            f"{done} of {len(results)} scenarios done" + f"; solving {', '.join(running)}" * bool(running)
        )


def run(arguments: Namespace) -> int:
    check_outputs(arguments, WRITERS)
    inputs = load(arguments, to_solve=True)
    solving = arguments.time_limit, arguments.seed, arguments.engine
    try:
        axes = [parse_axis(text, inputs.profile) for text in arguments.vary]
        hand = inputs.locked, inputs.forbidden
        sweep = Sweep(inputs.schedule, inputs.profile, axes, *solving, *hand, **names_of(arguments))
    except InputError as error:
        raise InputError(f"--vary: {error}") from None
    if inputs.now is not None:
        console.tell("Warning: each scenario plans the whole schedule anew, also what has been flown")
    watcher = Watcher(sweep, arguments.quiet)
    try:
        run_sweep(sweep, jobs=arguments.jobs, cluster=arguments.cluster, fresh=arguments.fresh, report=watcher)
    except KeyboardInterrupt:
        watcher([Result(one.scenario) if one.state == "running" else one for one in watcher.results])
        watcher.status.clear()
        console.tell("Stopped. The finished scenarios are saved, and the same command goes on from there.")
    finally:
        watcher.status.clear()
    results = watcher.results
    forms: dict[str, Callable[[], str | bytes]] = {
        ending: partial(writer, sweep, results) for ending, writer in WRITERS.items()
    }
    if not arguments.output:
        forms[".txt"] = partial(comparison.text, results, min(100, shutil.get_terminal_size().columns))
    try:
        deliver(arguments, forms, ".txt")
    except InputError as error:
        raise InputError(
            f"{error}; the results are saved, so the same command with another --output is quick"
        ) from None
    asked = [result for result in results if result.scenario.settings]
    return console.DONE if all(result.plan and not result.plan.uncovered for result in asked) else console.INCOMPLETE
