"""The files behind the work: reading them into a workspace, and what is known about each."""

import asyncio
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from crewtui.files import preferences
from crewtui.files.disk import expanded, fingerprint, is_backup
from crewtui.files.flights import Imported, ReadOptions, is_sample, read
from crewtui.files.guard import OUTDATED, Guard
from crewtui.files.profiles import BUNDLED, DEFAULT_PROFILE, load_profile, profile_path, with_settings
from crewtui.files.recovery import Orphan
from crewtui.files.workspaces import is_workspace, read_workspace, saved_rules
from crewtui.workspace import Review, SavedRules, State, Workspace
from crewtui.workspace.locks import legal_locks
from models.domain.errors import InputError
from models.domain.plan import Plan
from models.evaluate.listings import validate

EXAMPLE = "paper"


def work_name(source: str | Path) -> str:
    """Both week.crew and its backup week.crew.bak hold the work `week`."""
    return Path(Path(source).stem if is_backup(source) else source).stem


@dataclass
class Documents:
    options: ReadOptions = field(default_factory=ReadOptions)
    guard: Guard = field(default_factory=Guard)
    imports: list[tuple[str, Imported]] = field(default_factory=list)
    on_example: bool = False  # the rules are the example's, and nobody chose them
    rival: tuple[Review, Plan | None] | None = None  # the last opened plan, and ours at that time
    notices: list[str] = field(default_factory=list)  # for the screen to show when it can
    varied: list[str] = field(default_factory=list)  # the last sweep's axes, as typed
    saving: asyncio.Lock = field(default_factory=asyncio.Lock)  # a large file is written while the keys go on working
    abandoned: bool = False  # the user has quit, so what is unsaved is not to be offered again

    @property
    def options_for_another_file(self) -> ReadOptions:
        """The command line's reading options, without those that fit only the file that it named."""
        return self.options.for_another_file()

    def rules(self, name_or_path: str) -> SavedRules:
        seen = fingerprint(profile_path(name_or_path))
        if (rules := saved_rules(name_or_path)).path:
            self.guard.note(rules.path, "profile", seen)
        return rules

    def note_rules_source(self, rules: SavedRules) -> None:
        """Tell the guard which profile the work is based on. Undo or a workspace may have brought an older one back."""
        if rules.path is None:
            self.guard.own.pop("profile", None)
            return
        seen = fingerprint(rules.path)
        try:
            is_same = load_profile(rules.path).values == rules.profile.values
        except InputError:
            is_same = False
        if not is_same or self.guard.path_of("profile") != rules.path.resolve():
            self.guard.note(rules.path, "profile", seen if is_same else OUTDATED)

    def forget(self, *, keep_profile: bool = True) -> None:
        """Forget this work's files when other work is opened, so that replacing one of them asks first."""
        self.imports, self.rival = [], None
        self.guard.own = {kind: own for kind, own in self.guard.own.items() if kind == "profile" and keep_profile}

    def note_import(
        self, sources: Sequence[str], imported: Imported, seen: str | None = None, *, appended: bool = False
    ) -> None:
        """`seen` is the first file's fingerprint from before it was read."""
        files = [expanded(source) for source in sources if not is_sample(source)]
        for file in files:
            self.guard.protect(file, own_form=imported.own_form)
            preferences.remember_file(file)
        if not appended:
            self.forget()
            if imported.own_form and len(files) == len(sources) == 1 and not is_backup(files[0]):
                self.guard.note(files[0], "flights", seen)
        self.imports.append((", ".join(sources), imported))

    def workspace_from(self, path: Path, state: State, seen: str | None) -> Workspace:
        """A backup opens as work without a file, because the next save of its original would replace it."""
        preferences.remember_file(path)
        self.forget(keep_profile=False)
        if not is_backup(path):
            self.guard.note(path, "workspace", seen)
        return self._taken_up(Workspace(state, work_name(path), self.guard.path_of("workspace")))

    def recovered(self, orphan: Orphan) -> Workspace:
        workspace = orphan.open()
        self.forget()
        self.guard.restore(orphan.files, orphan.path)
        return self._taken_up(workspace)

    def _taken_up(self, workspace: Workspace) -> Workspace:
        self.on_example = False
        workspace.state = self.with_legal_locks(workspace.state)
        return workspace

    def with_legal_locks(self, state: State) -> State:
        locked, notices = legal_locks(state)
        self.notices += notices
        return replace(state, locked=locked, stale=True) if notices else state

    def start(
        self, files: Sequence[str], profile: str | None, settings: Sequence[tuple[str, str]], rides: Sequence[str] = ()
    ) -> Workspace:
        """The work that the command line names."""
        if saved := [file for file in files if is_workspace(file)]:
            if len(files) > 1 or rides:
                raise InputError(f"{saved[0]}: a workspace is opened alone; append other files in the app")
            seen = fingerprint(saved[0])
            workspace = self.workspace_from(expanded(saved[0]), read_workspace(saved[0], to_solve=True), seen)
            state = workspace.state
            rules = self.rules(profile) if profile else state.saved_rules
            edited = with_settings(rules.profile if profile else state.profile, settings)
            if edited != state.profile:
                self.notices += workspace.edit("Set rules", replace(state, profile=edited, saved_rules=rules))
            return workspace
        self.on_example = not files and not profile
        rules = self.rules(profile or (DEFAULT_PROFILE if files else str(BUNDLED / f"{EXAMPLE}.toml")))
        sources = list(files) or [EXAMPLE]
        seen = fingerprint(sources[0])
        imported = read(sources, self.options, rides=rides, to_solve=True)
        state = State(imported.schedule, with_settings(rules.profile, settings), rules, stale=True)
        validate(state.timetable, state.profile)
        self.note_import([*sources, *rides], imported, seen)
        self.notices += imported.warnings
        return Workspace(state, work_name(sources[0]) + (f" +{len(sources) - 1}" if len(sources) > 1 else ""))
