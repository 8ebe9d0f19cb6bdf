"""The files behind the work: reading them into a workspace, and what is known about each."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from crewtui.files import preferences
from crewtui.files.disk import expanded
from crewtui.files.flights import Imported, ReadOptions, is_sample, read
from crewtui.files.guard import Guard
from crewtui.files.profiles import BUNDLED, load_profile, profile_path, with_settings
from crewtui.files.workspaces import is_workspace, read_workspace
from crewtui.workspace import Review, SavedRules, State, Workspace
from crewtui.workspace.history import legal_locks
from models.domain.errors import InputError
from models.domain.plan import Plan

EXAMPLE = "paper"
DEFAULT_PROFILE = "standard"


@dataclass
class Documents:
    options: ReadOptions = field(default_factory=ReadOptions)
    guard: Guard = field(default_factory=Guard)
    imports: list[tuple[str, Imported]] = field(default_factory=list)
    flights_path: Path | None = None  # where the flights can be saved without loss
    on_example: bool = False  # the rules are the example's, and nobody chose them
    rival: tuple[Review, Plan | None] | None = None  # the last opened plan, and ours at that time
    notices: list[str] = field(default_factory=list)  # for the screen to show when it can
    varied: list[str] = field(default_factory=list)  # the last sweep's axes, as typed
    abandoned: bool = False  # the user has quit, so what is unsaved is not to be offered again

    def rules(self, name_or_path: str) -> SavedRules:
        path = profile_path(name_or_path)
        profile = load_profile(path)
        if path.parent == BUNDLED:
            return SavedRules(path.stem, profile)
        self.guard.note(path, "profile")
        return SavedRules(path.stem, profile, path.resolve())

    def forget(self) -> None:
        """Other flights take the place of these."""
        self.imports, self.rival, self.flights_path = [], None, None

    def note_import(self, sources: Sequence[str], imported: Imported, *, appended: bool = False) -> None:
        files = [expanded(source) for source in sources if not is_sample(source)]
        for file in files:
            self.guard.note(file, "flights" if imported.own_form else "imported")
            preferences.remember_file(file)
        if not appended:
            self.forget()
            self.flights_path = files[0] if imported.own_form and len(files) == len(sources) == 1 else None
        self.imports.append((", ".join(sources), imported))

    def workspace_from(self, path: Path, state: State) -> Workspace:
        self.guard.note(path, "workspace")
        preferences.remember_file(path)
        self.forget()
        self.on_example = False
        return self.released(Workspace(state, path.stem, path.resolve()))

    def released(self, workspace: Workspace) -> Workspace:
        locked, notices = legal_locks(workspace.state)
        if notices:
            workspace.state = replace(workspace.state, locked=locked, stale=True)
            self.notices += notices
        return workspace

    def start(self, files: Sequence[str], profile: str | None, settings: Sequence[tuple[str, str]]) -> Workspace:
        """The work that the command line names."""
        if saved := [file for file in files if is_workspace(file)]:
            if len(files) > 1:
                raise InputError(f"{saved[0]}: a workspace is opened alone; append other files in the app")
            workspace = self.workspace_from(expanded(saved[0]), read_workspace(saved[0]))
            state = workspace.state
            rules = self.rules(profile) if profile else state.saved_rules
            edited = with_settings(rules.profile if profile else state.profile, settings)
            if edited != state.profile:
                self.notices += workspace.edit("Set rules", replace(state, profile=edited, saved_rules=rules))
            return workspace
        self.on_example = not files and not profile
        rules = self.rules(profile or (DEFAULT_PROFILE if files else str(BUNDLED / f"{EXAMPLE}.toml")))
        sources = list(files) or [EXAMPLE]
        imported = read(sources, self.options)
        self.note_import(sources, imported)
        self.notices += imported.warnings
        state = State(imported.schedule, with_settings(rules.profile, settings), rules, stale=True)
        return Workspace(state, Path(sources[0]).stem + (f" +{len(sources) - 1}" if len(sources) > 1 else ""))
