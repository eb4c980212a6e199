import os
import random
import shutil
import signal
import subprocess
import sys

import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from tsalbp.model.errors import InputError
from tsalbp.store import parts
from tsalbp.store.folder import Folder
from tsalbp.store.parts import RunWriter, read_parts
from tsalbp.store.schema import PLAN, extended


def plan(ids=(), **swept):
    columns = {name: pa.scalar(value).type for name, value in swept.items()}
    return pa.Table.from_pylist([{"run_id": run_id, **swept} for run_id in ids], extended(PLAN, columns))


def writer(path, warn=pytest.fail, ids=(), **swept):
    return RunWriter(Folder(path), plan(ids, **swept), warn)


def rows(writer, *ids):
    return pa.Table.from_pylist(
        [{"run_id": run_id, "status": "done", "iterations": 7} for run_id in ids], writer.schema
    )


def add(writer, *ids):
    writer.append(rows(writer, *ids))


def saved(path):
    tables = [table for _, table in read_parts(Folder(path), pytest.fail)]
    return "".join(sorted(run_id for table in tables for run_id in table["run_id"].to_pylist()))


def stored(path):
    return pl.read_parquet(path / "runs/*.parquet").sort("run_id")


def test_a_folder_with_no_runs_yet_can_be_read(tmp_path):
    writer(tmp_path)
    assert stored(tmp_path).is_empty()


def test_rows_gather_into_parts_that_never_change_under_a_reader(tmp_path, monkeypatch):
    monkeypatch.setattr(parts, "MAX_ROWS", 2)
    monkeypatch.setattr(parts, "WAIT_SHARE", 1)
    first, seen = writer(tmp_path), {}
    for run_id in "abcde":
        first.hold(rows(first, run_id))
        assert all(seen.setdefault(part, part.read_bytes()) == part.read_bytes() for part in tmp_path.glob("runs/*"))
    assert (len(seen), "".join(stored(tmp_path)["run_id"]), saved(tmp_path)) == (3, "abcd", "abcde")
    first.remove({"b", "e", "unknown"})
    add(first, "e")
    assert "".join(stored(tmp_path)["run_id"]) == "acde"
    assert writer(tmp_path).index == first.index == dict.fromkeys("acde", ("done", 7))


def test_a_row_that_has_waited_long_enough_gets_a_part_of_its_own(tmp_path, monkeypatch):
    monkeypatch.setattr(parts, "WAIT_SHARE", 1)
    first = writer(tmp_path)
    first.hold(rows(first, "a"))
    assert stored(tmp_path).is_empty()
    monkeypatch.setattr(parts, "MAX_WAIT_SECONDS", 0)
    first.hold(rows(first))
    assert len(stored(tmp_path)) == 1


@pytest.mark.parametrize("value", [0.5, "wide"])
def test_a_swept_column_is_added_to_every_part_and_widens_with_its_values(tmp_path, value):
    add(writer(tmp_path), "a", "b")
    add(writer(tmp_path), "c")
    writer(tmp_path, ids="a", rho=1)
    writer(tmp_path, ids="c", rho=value)
    assert stored(tmp_path)["rho"].to_list() == [1.0 if value == 0.5 else "1", None, value]


def story(path):
    """Every kind of write: a new part, a growing one, a removal, a change of columns."""
    first = writer(path)
    first.hold(rows(first, "c"))
    add(first, "d")
    first.remove({"a"})
    add(first, "a")
    add(writer(path, ids="abcde", rho=0.5), "e")


KILLER = """
import os, runpy, signal, sys
from pathlib import Path

tests, root, exchange = runpy.run_path(sys.argv[1]), Path(sys.argv[2]), sys.argv[3] == "True"
tests["parts"].WAIT_SHARE = 1
moments = ("write", "replace", "rename", "unlink", "rmdir")
if not exchange:
    tests["parts"]._exchange, moments = lambda *_: False, ("replace", "rename")
tests["story"](tests["shutil"].copytree(root / "start", root / "rehearsal"))  # so that each fork has its imports

def count_down(frame, event, function):
    global steps
    if event == "c_return" and function.__name__ in moments:
        steps -= 1
        if steps < 0:
            os.kill(os.getpid(), signal.SIGKILL)

for steps in range(1000):
    path = tests["shutil"].copytree(root / "start", root / f"killed-{steps}")
    if not (child := os.fork()):
        sys.setprofile(count_down)
        tests["story"](path)
        os._exit(0)
    if (status := os.waitpid(child, 0)[1]) != signal.SIGKILL:
        sys.exit(os.waitstatus_to_exitcode(status))
"""


@pytest.mark.parametrize("exchange", [True, False])
def test_a_kill_after_any_step_of_any_write_loses_and_doubles_no_run(tmp_path, exchange):
    add(writer(tmp_path / "start"), "a", "b")
    for name in "xy":
        (tmp_path / name).mkdir()
    if exchange and not parts._exchange(tmp_path / "x", tmp_path / "y"):
        pytest.skip("this file system cannot exchange two folders")
    subprocess.run([sys.executable, "-c", KILLER, __file__, tmp_path, str(exchange)], check=True, timeout=300)
    states, between_renames = [], 0
    for path in sorted(tmp_path.glob("killed-*"), key=lambda path: int(path.name[7:])):
        states.append(saved(path))
        if (path / "runs").exists():
            visible = stored(path)["run_id"]
            assert visible.is_unique().all() and {"b"} <= set(visible) <= set(states[-1])
        else:
            between_renames += 1
        resumed = writer(path, ids="abcde", rho=0.5)
        add(resumed, *set("abcde") - set(resumed.index))
        assert "".join(stored(path)["run_id"]) == "abcde"
        assert {file.suffix for file in path.rglob("*") if file != path / "runs"} == {".parquet"}
    changes = [state for state, before in zip(states, ["", *states]) if state != before]
    assert changes[changes[0] == "ab" :] == ["abc", "abcd", "bcd", "abcd", "abcde"]
    assert between_renames == (not exchange)


def test_a_full_disk_leaves_the_parts_as_they_were(tmp_path):
    first = writer(tmp_path)
    add(first, "a")
    (part,) = tmp_path.glob("runs/part-*")
    if not os.access("/dev/full", os.W_OK):
        pytest.skip("needs /dev/full")
    (tmp_path / "pending.parquet.partial").symlink_to("/dev/full")
    with pytest.raises(OSError, match="No space left"):
        add(first, "b")
    assert list(tmp_path.glob("runs/part-*")) == [part]
    assert list(first.index) == stored(tmp_path)["run_id"].to_list() == ["a"]


@pytest.mark.parametrize("damage", [lambda data: b"", lambda data: data[:-20], lambda data: data[:9] + data[99:]])
def test_a_damaged_part_is_named_and_set_aside(tmp_path, damage):
    add(writer(tmp_path), "a")
    (part,) = tmp_path.glob("runs/part-*")
    add(writer(tmp_path), "b")
    part.write_bytes(broken := damage(part.read_bytes()))
    said = []
    assert list(writer(tmp_path, said.append).index) == stored(tmp_path)["run_id"].to_list() == ["b"]
    assert [file.read_bytes() for file in (tmp_path / "damaged").iterdir()] == [broken]
    assert f"{part} is damaged" in said[0]


def test_a_flipped_bit_is_found_unless_it_is_in_the_checksums_own_label(tmp_path):
    add(writer(tmp_path), "a", "b", "c")
    (part,) = tmp_path.glob("runs/part-*")
    whole, draws = part.read_bytes(), random.Random(1)
    label = whole.index(b"crc32 of the rest: ")
    for place in draws.sample([*range(label), *range(label + 19, len(whole))], 400):
        part.write_bytes(whole[:place] + bytes([whole[place] ^ 1 << draws.randrange(8)]) + whole[place + 1 :])
        damaged = []
        assert part not in dict(read_parts(Folder(tmp_path), damaged.append)), place
        assert damaged == [part]


def test_a_part_that_another_tool_has_rewritten_is_still_read(tmp_path):
    add(writer(tmp_path), "a", "b")
    (part,) = tmp_path.glob("runs/part-*")
    pq.write_table(pq.read_table(part).slice(1), part)
    assert list(writer(tmp_path).index) == ["b"]


def test_the_lock_refuses_a_second_writer_and_dies_with_its_holder(tmp_path):
    holder = "import sys, tsalbp.store.folder as f\nwith f.Folder(f.Path(sys.argv[1])).writing(): input('!')"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", holder, tmp_path], **pipes) as first:
        assert first.stdout.read(1) == b"!"
        with pytest.raises(InputError, match="another tsalbp is writing"), Folder(tmp_path).writing():
            pass
        first.send_signal(signal.SIGKILL)
        first.wait()
    with Folder(tmp_path).writing():
        assert not writer(tmp_path).index


def test_a_part_that_was_copied_by_hand_doubles_no_run(tmp_path):
    add(writer(tmp_path), "a", "b")
    shutil.copy(*tmp_path.glob("runs/part-*"), tmp_path / "runs/copy.parquet")
    writer(tmp_path)
    assert stored(tmp_path)["run_id"].to_list() == ["a", "b"]
