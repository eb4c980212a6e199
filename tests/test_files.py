import errno
import os
import stat
from pathlib import Path

import pytest

from tsalbp import files


@pytest.fixture
def waits(monkeypatch):
    waits = []
    monkeypatch.setattr(files.time, "sleep", waits.append)
    return waits


def hold_open(monkeypatch, tries):
    """What Windows does while a reader has the file open."""
    refusals, replace = iter(range(tries)), Path.replace

    def refusing(source, target):
        if next(refusals, None) is not None:
            raise PermissionError(errno.EACCES, "Access is denied")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", refusing)


def test_a_file_is_replaced_once_its_reader_lets_go(tmp_path, monkeypatch, waits):
    hold_open(monkeypatch, 3)
    files.write_atomically(tmp_path / "a", b"new")
    assert (tmp_path / "a").read_bytes() == b"new" and len(waits) == 3


def test_a_lasting_refusal_is_raised_and_leaves_the_old_file(tmp_path, monkeypatch, waits):
    (tmp_path / "a").write_bytes(b"old")
    hold_open(monkeypatch, 1000)
    with pytest.raises(PermissionError):
        files.write_atomically(tmp_path / "a", b"new")
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old"] and 2 < sum(waits) < 10


def test_other_errors_are_not_waited_out(tmp_path, waits):
    with pytest.raises(FileNotFoundError):
        files.replace(tmp_path / "a", tmp_path / "b")
    assert not waits


def test_a_folder_that_cannot_be_synced_is_no_error_but_a_failing_disk_is(tmp_path, monkeypatch):
    def fsync(descriptor):
        if stat.S_ISDIR(os.fstat(descriptor).st_mode):
            raise OSError(code, os.strerror(code))

    monkeypatch.setattr(os, "fsync", fsync)
    code = errno.EINVAL
    files.write_atomically(tmp_path / "a", b"new")
    assert (tmp_path / "a").read_bytes() == b"new"
    code = errno.EIO
    with pytest.raises(OSError, match=os.strerror(code)):
        files.write_atomically(tmp_path / "a", b"newer")
