from crewtui.files.recovery import Recovery, orphans
from crewtui.workspace import State, Workspace, edits
from tests.contract import contract
from tests.models.paper import table_1


def edited():
    workspace = Workspace(State(table_1()), "athens")
    workspace.edit("Retracted", edits.retract(workspace.state, ["160"]))
    return workspace


def test_work_is_offered_only_once_its_app_has_gone():
    recovery = Recovery(failed=print)
    recovery.keep(edited())
    assert recovery.flush() and not list(orphans())
    recovery.close(discard=False)
    (orphan,) = orphans()
    recovered = orphan.open()
    assert (recovered.name, recovered.state.retracted, recovered.unsaved) == ("athens", {"160"}, ["recovered work"])
    orphan.discard()
    assert not list(orphans())


def test_a_contract_is_recovered_without_its_files(tmp_path):
    schedule, profile = contract(tmp_path)
    workspace, recovery = Workspace(State(schedule)), Recovery(failed=print)
    workspace.edit("Loaded", State(schedule, profile))
    recovery.keep(workspace)
    recovery.close(discard=False)
    (orphan,) = orphans()
    assert orphan.open().state == workspace.state
    orphan.discard()


def test_nothing_is_kept_once_nothing_is_unsaved():
    recovery, workspace = Recovery(failed=print), edited()
    recovery.keep(workspace)
    assert recovery.flush() and recovery.file.exists()
    workspace.undo()
    recovery.keep(workspace)
    recovery.close(discard=False)
    assert not list(recovery.file.parent.iterdir())


def test_a_folder_that_cannot_be_written_is_said_once(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "file"))
    said = []
    recovery = Recovery(failed=said.append)
    recovery.keep(edited())
    assert not recovery.flush() and not recovery.flush()
    assert len(said) == 1 and "not being kept" in said[0]
