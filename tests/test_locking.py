"""Locks on the file systems that clusters have. Another host is a process that goes by another name."""

import signal
import subprocess
import sys
from contextlib import contextmanager

import pytest

from tsalbp import locking
from tsalbp.model.errors import InputError, InputWarning
from tsalbp.store.folder import Folder

HOLDER = """
import errno, fcntl, socket, sys
from pathlib import Path
path, host, flock = sys.argv[1:]
if host != "here":
    socket.gethostname = lambda: host
def refuse(*_):
    raise OSError(getattr(errno, flock), flock)
if flock != "works":
    fcntl.flock = refuse
from tsalbp import locking
locking.LEASE_SECONDS, locking.TOUCH_SECONDS = 3.0, 0.1
with locking.held_alone(Path(path, ".lock"), print):
    input("!")
"""


@pytest.fixture(autouse=True)
def short_leases(monkeypatch):
    monkeypatch.setattr(locking, "LEASE_SECONDS", 3.0)
    monkeypatch.setattr(locking, "TOUCH_SECONDS", 0.1)


@contextmanager
def holder(path, host, flock):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", HOLDER, path, host, flock], **pipes) as process:
        try:
            assert process.stdout.read(1) == b"!"
            yield process
        finally:
            process.kill()


def assert_taken(path):
    with pytest.raises(InputError, match="another tsalbp is writing"), Folder(path).writing():
        pass


@pytest.mark.parametrize("flock", ["ENOSYS", "ENOLCK", "EOPNOTSUPP"])
def test_without_flock_a_live_holder_keeps_the_folder_and_a_dead_one_does_not(tmp_path, flock):
    with holder(tmp_path, "here", flock):
        assert_taken(tmp_path)
    with Folder(tmp_path).writing():
        assert_taken(tmp_path)


@pytest.mark.parametrize("flock", ["works", "ENOLCK"])
def test_the_lock_of_a_host_that_has_gone_silent_is_taken_over(tmp_path, flock):
    with holder(tmp_path, "node7", flock) as process:
        assert_taken(tmp_path)
        process.send_signal(signal.SIGSTOP)  # so its flock stays, as a file server may keep it
        with pytest.warns(InputWarning, match="locked from node7"), Folder(tmp_path).writing():
            assert_taken(tmp_path)
        with Folder(tmp_path).writing():
            pass


def test_a_suspended_holder_on_this_host_keeps_the_folder(tmp_path):
    with holder(tmp_path, "here", "works") as process:
        process.send_signal(signal.SIGSTOP)
        assert_taken(tmp_path)


def test_a_writer_whose_lock_was_taken_writes_no_more(tmp_path):
    from tests.campaign.harness import until

    folder = Folder(tmp_path)
    with folder.writing():
        (tmp_path / ".lock.lease").unlink()
        until(folder._is_lost)
        with pytest.raises(InputError, match="was lost"):
            folder.write("study.json", {})
    assert not (tmp_path / "study.json").exists()
