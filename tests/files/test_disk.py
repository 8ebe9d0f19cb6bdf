import errno
import os

import pytest

from crewtui.files.disk import read_bytes, write_atomically
from models.domain.errors import InputError


def test_a_full_disk_leaves_the_old_file_whole(tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    write_atomically(tmp_path / "plan.json", "old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match=r"plan\.json: cannot be written: no space left"):
        write_atomically(tmp_path / "plan.json", "new")
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"plan.json": "old"}


@pytest.mark.skipif(os.name == "nt", reason="links and modes are those of Unix")
def test_a_link_and_a_mode_are_kept(tmp_path):
    (tmp_path / "real").touch(0o600)
    (tmp_path / "link").symlink_to("real")
    write_atomically(tmp_path / "link", "new")
    assert ((tmp_path / "real").read_text(), (tmp_path / "real").stat().st_mode & 0o777) == ("new", 0o600)


def test_what_cannot_be_read_is_named(tmp_path):
    (tmp_path / "flights.csv").write_text("12345")
    causes = {"flihgts.csv": "no such file; did you mean", "": "this is a folder", "x" * 300: "cannot be read"}
    for name, cause in (causes | {"flights.csv": "larger than the limit"}).items():
        with pytest.raises(InputError, match=cause):
            read_bytes(tmp_path / name, most=4)


@pytest.mark.skipif(os.name == "nt", reason="modes are those of Unix")
def test_a_backup_is_as_private_as_its_file(tmp_path):
    (tmp_path / "work").touch(0o600)
    write_atomically(tmp_path / "work", "new", backup=True)
    assert (tmp_path / "work.bak").stat().st_mode & 0o777 == 0o600


def test_a_file_is_not_replaced_without_its_backup(tmp_path):
    (tmp_path / "work").write_text("old")
    (tmp_path / "work.bak").mkdir()
    with pytest.raises(InputError, match=r"not saved, as its backup work\.bak cannot be made"):
        write_atomically(tmp_path / "work", "new", backup=True)
    assert (tmp_path / "work").read_text() == "old" and len(list(tmp_path.iterdir())) == 2
