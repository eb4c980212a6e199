"""Replacing files safely, on any system and while others read them."""

import errno
import os
import time
from pathlib import Path

_WAITS = (0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1.0, 1.0, 2.0)
_CANNOT_SYNC = {errno.EACCES, errno.EBADF, errno.EINVAL, errno.ENOSYS, errno.ENOTSUP, errno.EOPNOTSUPP, errno.EPERM}


def replace(source: Path, target: Path) -> Path:
    """Move a file or folder to `target`, trying for about five seconds.

    Windows refuses for as long as a reader or a virus scanner has either one open. So do its shares, to any system.
    """
    for seconds in _WAITS:
        try:
            return source.replace(target)
        except PermissionError:
            time.sleep(seconds)
    return source.replace(target)


def write_atomically(path: Path, data: bytes) -> None:
    """After a crash at any moment the file is whole: the old one or the new."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(path.name + ".partial")
    try:
        with partial.open("wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        replace(partial, path)
    finally:
        partial.unlink(missing_ok=True)
    _sync_folder(path.parent)


def _sync_folder(path: Path) -> None:
    """Windows cannot open a folder, and some network file systems cannot sync one. A failing disk is still an error."""
    try:
        folder = os.open(path, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)
    except OSError as error:
        if error.errno not in _CANNOT_SYNC:
            raise
