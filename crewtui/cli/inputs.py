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
from crewtui.files.notices import version_text
from crewtui.files.plans import read_plan
from crewtui.files.profiles import DEFAULT_PROFILE, with_settings
from crewtui.files.size_limits import require_solvable
from crewtui.files.stored_plan import StoredPlan
from crewtui.files.workspaces import ENDING, is_workspace, read_workspace, saved_rules
from crewtui.text import some
from crewtui.workspace import State, edits
from crewtui.workspace.locks import legal_locks
from crewtui.workspace.past import carried_in
from crewtui.workspace.versions import Version
from models.domain.errors import InputError
from models.domain.plan import Outline, Pairing, Plan
from models.domain.schedule import Schedule
from models.evaluate.bases import bases_for
from models.evaluate.moments import freeze_text, parse_freeze
from models.rules import Profile

MOST_LEGS_LISTED = 10


@dataclass(frozen=True)
class Inputs:
    state: State
    before: Schedule  # with the legs that --retract names
    own_form: bool = False
    version: Version | None = None  # of the flights, against the work that they were read for

    @property
    def schedule(self) -> Schedule:
        return self.state.schedule

    @property
    def profile(self) -> Profile:
        return self.state.profile

    @property
    def locked(self) -> Sequence[Outline]:
        return self.state.locked

    @property
    def forbidden(self) -> Sequence[Outline]:
        return self.state.forbidden

    @property
    def plan(self) -> Sequence[Pairing | Outline] | None:
        """That of a workspace."""
        return self.state.previous

    @property
    def now(self) -> int | None:
        return self.state.now


def settings(arguments: Namespace) -> list[tuple[str, str]]:
    return [*arguments.set, *([("bases", ",".join(arguments.base))] if arguments.base else [])]


def _with_rules(state: State | None, arguments: Namespace) -> State:
    named = getattr(arguments, "profile", None)
    if named is not None or state is None:
        rules = saved_rules(DEFAULT_PROFILE if named is None else named)
        state = replace(state or State(), profile=rules.profile, saved_rules=rules)
    return replace(state, profile=with_settings(state.profile, settings(arguments))) if "set" in arguments else state


def _with_now(state: State, schedule: Schedule, arguments: Namespace) -> State:
    if (text := getattr(arguments, "freeze", None)) is None:
        return state
    if text.strip().lower() == "none":
        return replace(state, now=None)
    try:
        return replace(state, now=parse_freeze(text, schedule, state.profile))
    except InputError as error:
        raise InputError(f"--{error}" if str(error).startswith("freeze") else str(error)) from None


def _carried_over(
    work: State, state: State, schedule: Schedule, arguments: Namespace
) -> tuple[State, Version | None, list[str]]:
    """The work on the legs that were read, and notes. `state` has the rules and the time of the command line."""
    as_saved = replace(state, profile=work.profile)  # the new rules may not fit the old legs
    try:
        if getattr(arguments, "carry_in", False):
            version, (moved, notes) = None, carried_in(as_saved, schedule)
        else:
            version = Version.of(as_saved, schedule)
            moved = version.applied_to(as_saved)
            notes = [] if version.is_same else version_text(version, as_saved, MOST_LEGS_LISTED).splitlines()
    except InputError as error:
        raise InputError(f"{some(arguments.files)}: {error}") from None
    moved = replace(moved, profile=moved.profile if state.profile == work.profile else state.profile)
    return moved, version, notes


def load(arguments: Namespace, *, to_solve: bool = False, work: State | None = None) -> Inputs:
    """Read the files, say what was read, and apply the options. A workspace brings its own rules and locks.

    With `to_solve`, more legs than can be solved are refused. Flights files are a new version for the `work`, if given.
    """
    files, opened = list(arguments.files), None
    if late := [file for file in (*files[1:], *arguments.rides) if is_workspace(file)]:
        raise InputError(f"{late[0]}: a workspace must be the first file, and the only workspace")
    if is_workspace(files[0]):
        if len(files) == 1 and not arguments.rides and read_options(arguments) != flights.ReadOptions():
            raise InputError(f"{files[0]}: the reading options are for flights files, not for a workspace")
        opened, work = read_workspace(files.pop(0), to_solve=to_solve), None
    state = _with_rules(opened or work, arguments)
    notes, warnings, whole, own_form = [], [], opened.timetable if opened else Schedule(), False
    if files or arguments.rides:
        imported = flights.read(files, read_options(arguments), rides=arguments.rides, to_solve=to_solve)
        own_form = imported.own_form and not whole.legs
        whole, merged = flights.append(whole, imported.schedule)
        notes, warnings = [*imported.notes, *merged], list(imported.warnings)
    state, version = _with_now(state, whole, arguments), None
    if work:
        state, version, remarks = _carried_over(work, state, whole, arguments)
        notes += [] if "before" in arguments else remarks  # crewtui changes prints them in full
    else:
        state = replace(state, timetable=whole)
    if to_solve:
        require_solvable(len(state.timetable) - len(state.retracted), some(arguments.files))
    before = state.schedule
    if retracted := [leg for name in arguments.retract for leg in legs_named(name, state.timetable, "--retract")]:
        state = edits.retract(state, retracted)
    # Notes are printed only after all input has passed, so that bad input gets one message and nothing else.
    if "set" in arguments:
        bases_for(state.schedule, state.profile)
    if work and to_solve:
        locked, released = legal_locks(state)
        state, warnings = replace(state, locked=locked), [*warnings, *released]
    console.tell_all([] if arguments.quiet else notes)
    console.tell_all(f"Warning: {warning}" for warning in warnings)
    return Inputs(state, before, own_form, version)


def legs_named(name: str, schedule: Schedule, option: str) -> list[str]:
    """The leg with this id, or each day's leg of a weekly row."""
    if name in schedule.by_id:
        return [name]
    if weekly := [leg for day in range(1, 8) if (leg := f"{name}@{day}") in schedule.by_id]:
        return weekly
    numbered = [leg.id for leg in schedule.legs if leg.flight == name or leg.id.lstrip("0") == name]
    near = numbered or get_close_matches(name, schedule.by_id, n=1)
    raise InputError(f"{option}: no leg has the id {name}" + (f"; did you mean {some(near)}?" if near else ""))


def outlines_of(state: State, path: str) -> StoredPlan:
    """The plan of a workspace, as a plan's own file would give it."""
    if (origin := state.origin) is None:
        raise InputError(f"{path}: this workspace holds no plan")
    stored = StoredPlan(origin.outlines if isinstance(origin, Plan) else origin, state.last_number)
    stored.source = path
    if state.now is not None:
        stored.freeze = freeze_text(state.now, state.timetable, state.profile)
    if isinstance(origin, Plan):
        stored.stranded = {place: crew.reason for place, crew in enumerate(origin.stranded, len(origin.pairings))}
    return stored


def load_plan(path: str) -> tuple[Outline, ...]:
    return outlines_of(read_workspace(path), path) if is_workspace(path) else read_plan(path)


def is_same_file(one: str, other: str) -> bool:
    return expanded(one).resolve() == expanded(other).resolve()


def is_input(path: str, arguments: Namespace) -> bool:
    files = (*arguments.files, *arguments.rides)
    return expanded(path).resolve() in {flights.source_path(file).resolve() for file in files}


def check_outputs(arguments: Namespace, endings: Collection[str], may_replace_input: bool = False) -> None:
    """Refuse a bad --output before the work is done."""
    for path in arguments.output:
        format_ending(path, endings)
        require_writable(path)
        if is_input(path, arguments) and not (may_replace_input or Path(path).suffix.lower() == ENDING):
            raise InputError(f"{path}: this is the flights file, which would be lost; give --output another name")


def deliver(arguments: Namespace, forms: Mapping[str, Callable[[], str | bytes]], plain: str) -> None:
    """Write each --output in the form of its ending. Print JSON if asked; with no --output, print the `plain` form."""
    for path in arguments.output:
        write_atomically(path, forms[Path(path).suffix.lower()](), backup=is_input(path, arguments))
        console.tell_all([] if arguments.quiet else [f"Wrote {path}"])
    if arguments.json or not arguments.output:
        ending = ".json" if arguments.json else plain
        (console.show if ending == ".txt" else console.show_data)(str(forms[ending]()))
