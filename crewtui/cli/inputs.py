"""What the commands share: from arguments to a schedule and a profile, and from a result to its files."""

from argparse import Namespace
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from pathlib import Path

from crewtui.cli import console
from crewtui.cli.reading_options import read_options
from crewtui.files import flights
from crewtui.files.disk import expanded, format_ending, require_writable, write_atomically
from crewtui.files.plans import read_plan
from crewtui.files.profiles import DEFAULT_PROFILE, load_profile, with_settings
from crewtui.files.size_limits import require_solvable
from crewtui.files.workspaces import is_workspace, read_workspace
from crewtui.text import some
from models.domain.errors import InputError
from models.domain.plan import Outline, Pairing
from models.domain.schedule import Schedule
from models.rules import Profile


@dataclass(frozen=True)
class Inputs:
    schedule: Schedule
    profile: Profile
    before: Schedule  # with the legs that --retract names
    locked: Sequence[Outline] = ()
    forbidden: Sequence[Outline] = ()
    plan: Sequence[Pairing | Outline] | None = None  # the plan of a workspace
    own_form: bool = False


def settings(arguments: Namespace) -> list[tuple[str, str]]:
    return [*arguments.set, *([("bases", ",".join(arguments.base))] if arguments.base else [])]


def load(arguments: Namespace, *, to_solve: bool = False) -> Inputs:
    """Read the files, say what was read, and apply the options. A workspace brings its own rules and locks.

    With `to_solve`, more legs than can be solved are refused.
    """
    named = getattr(arguments, "profile", None)
    profile = load_profile(DEFAULT_PROFILE if named is None else named)
    inputs, files = Inputs(Schedule(), profile, Schedule()), list(arguments.files)
    if late := [file for file in (*files[1:], *arguments.rides) if is_workspace(file)]:
        raise InputError(f"{late[0]}: a workspace must be the first file, and the only workspace")
    if is_workspace(files[0]):
        state = read_workspace(files.pop(0), to_solve=to_solve)
        inputs = Inputs(state.schedule, profile if named else state.profile, Schedule(), state.locked, state.forbidden)
        inputs = replace(inputs, plan=None if state.previous is None else tuple(state.previous))
        if not files and not arguments.rides and read_options(arguments) != flights.ReadOptions():
            raise InputError(f"{arguments.files[0]}: the reading options are for flights files, not for a workspace")
    if "set" in arguments:
        inputs = replace(inputs, profile=with_settings(inputs.profile, settings(arguments)))
    notes, warnings, whole = [], [], inputs.schedule
    if files or arguments.rides:
        imported = flights.read(files, read_options(arguments), rides=arguments.rides, to_solve=to_solve)
        inputs = replace(inputs, own_form=imported.own_form and not whole.legs)
        whole, merged = flights.append(whole, imported.schedule)
        if to_solve:
            require_solvable(len(whole), some(arguments.files))
        notes, warnings = [*imported.notes, *merged], list(imported.warnings)
    retracted = [leg for name in arguments.retract for leg in legs_named(name, whole, "--retract")]
    # Notes are printed only after all input has passed, so that bad input gets one message and nothing else.
    if "set" in arguments:
        from models.evaluate.bases import bases_for

        bases_for(whole.without(retracted), inputs.profile)
    console.tell_all([] if arguments.quiet else notes)
    console.tell_all(f"Warning: {warning}" for warning in warnings)
    return replace(inputs, schedule=whole.without(retracted) if retracted else whole, before=whole)


def legs_named(name: str, schedule: Schedule, option: str) -> list[str]:
    """The leg with this id, or each day's leg of a weekly row."""
    if name in schedule.by_id:
        return [name]
    if weekly := [leg for day in range(1, 8) if (leg := f"{name}@{day}") in schedule.by_id]:
        return weekly
    numbered = [leg.id for leg in schedule.legs if leg.flight == name or leg.id.lstrip("0") == name]
    near = numbered or get_close_matches(name, schedule.by_id, n=1)
    raise InputError(f"{option}: no leg has the id {name}" + (f"; did you mean {some(near)}?" if near else ""))


def load_plan(path: str) -> Sequence[Pairing | Outline]:
    if not is_workspace(path):
        return read_plan(path)
    if (pairings := read_workspace(path).previous) is None:
        raise InputError(f"{path}: this workspace holds no plan")
    return tuple(pairings)


def is_input(path: str, arguments: Namespace) -> bool:
    files = (*arguments.files, *arguments.rides)
    return expanded(path).resolve() in {flights.source_path(file).resolve() for file in files}


def check_outputs(arguments: Namespace, endings: Collection[str], may_replace_input: bool = False) -> None:
    """Refuse a bad --output before the work is done."""
    for path in arguments.output:
        format_ending(path, endings)
        require_writable(path)
        if is_input(path, arguments) and not may_replace_input:
            raise InputError(f"{path}: this is the flights file, which would be lost; give --output another name")


def deliver(arguments: Namespace, forms: Mapping[str, Callable[[], str | bytes]], plain: str) -> None:
    """Write each --output in the form of its ending. Print JSON if asked; with no --output, print the `plain` form."""
    for path in arguments.output:
        write_atomically(path, forms[Path(path).suffix.lower()](), backup=is_input(path, arguments))
        console.tell_all([] if arguments.quiet else [f"Wrote {path}"])
    if arguments.json or not arguments.output:
        ending = ".json" if arguments.json else plain
        (console.show if ending == ".txt" else console.show_data)(str(forms[ending]()))
