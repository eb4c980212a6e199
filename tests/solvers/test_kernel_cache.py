"""Whatever has become of the cache, a kernel gives the right answer."""

import runpy
import shutil
import sys
from pathlib import Path
from types import ModuleType

import pytest

from tsalbp.solvers.kernels import jit


def forget():
    for function in (jit.cache_root, jit._private_root, jit._cache_folder):
        function.cache_clear()


@pytest.fixture
def fresh(tmp_path, monkeypatch):
    """Gives a kernel as a new process would see it."""
    source = tmp_path / "toy" / "toy.py"
    source.parent.mkdir()
    source.write_text("def triple(x):\n    return 3 * x\n")
    monkeypatch.setenv("TSALBP_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    monkeypatch.setitem(sys.modules, "toy", ModuleType("toy"))

    def kernel():
        forget()
        return jit.kernel(runpy.run_path(str(source), run_name="toy")["triple"])

    yield kernel
    forget()


def is_loaded(kernel):
    assert kernel(14) == 42
    return bool(kernel.stats.cache_hits)


def flipped(data, place):
    return data[:place] + bytes([data[place] ^ 4]) + data[place + 1 :]


DAMAGE = {
    "empty": lambda data: b"",
    "truncated": lambda data: data[: len(data) // 2],
    "zeros": lambda data: bytes(len(data)),
    "garbage": lambda data: data[::-1],
    "a bit near the start": lambda data: flipped(data, 150),
    "a bit in the middle": lambda data: flipped(data, len(data) // 2),
}


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_file_is_made_anew(fresh, tmp_path, suffix, damage):
    assert not is_loaded(fresh())
    (file,) = tmp_path.rglob(f"*.{suffix}")
    file.write_bytes(DAMAGE[damage](file.read_bytes()))
    assert [is_loaded(fresh()), is_loaded(fresh())] == [False, True]


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_an_unreadable_file_is_made_anew_or_done_without(fresh, tmp_path, suffix):
    is_loaded(fresh())
    (file,) = tmp_path.rglob(f"*.{suffix}")
    file.unlink()
    file.symlink_to(file)  # permissions would not stop root
    assert [is_loaded(fresh()), is_loaded(fresh())] == [False, True]
    file.unlink()
    file.mkdir()
    assert not is_loaded(fresh())


def test_the_code_for_other_types_is_never_taken(fresh, tmp_path):
    kernel = fresh()
    assert (kernel(14), kernel(0.5)) == (42, 1.5)
    shutil.copy(*sorted(tmp_path.rglob("*.nbc"), reverse=True))
    assert [is_loaded(fresh()), is_loaded(fresh())] == [False, True]


@pytest.mark.parametrize("level", range(4))
def test_a_folder_that_cannot_be_written_gives_way_to_a_private_one(fresh, tmp_path, level):
    folder = Path(fresh().stats.cache_path, "file").parents[level]
    shutil.rmtree(folder)
    folder.touch()
    assert not is_loaded(fresh())
    assert [file.relative_to(tmp_path).parts[0][:15] for file in tmp_path.rglob("*.nbc")] == ["tsalbp-kernels-"]
