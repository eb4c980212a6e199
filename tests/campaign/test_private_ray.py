from pathlib import Path

import pytest

from tsalbp.campaign import cluster
from tsalbp.model.errors import InputError

LONG = "long" * 30


def test_a_private_ray_starts_under_a_long_temporary_folder(lab):
    (long := lab.path / LONG).mkdir()
    del lab.environment["RAY_TMPDIR"]
    lab.environment["TMPDIR"] = str(long)
    lab.define("one", seeds=1)
    assert "Joined" not in lab.resume().output
    assert [row["status"] for row in lab.rows()] == ["done"]


def test_ray_gets_another_folder_only_if_it_needs_one_and_only_for_the_while(monkeypatch):
    monkeypatch.setenv("TMPDIR", f"/{LONG}")
    monkeypatch.setenv("RAY_TMPDIR", "/scratch")
    with cluster._room_for_sockets() as environment:
        assert not environment
    monkeypatch.setenv("RAY_TMPDIR", f"/{LONG}")
    with cluster._room_for_sockets() as environment:
        assert (short := Path(environment["RAY_TMPDIR"])).is_dir()
    assert not short.exists()


def test_with_no_short_folder_to_write_to_the_way_out_is_named(monkeypatch, tmp_path):
    monkeypatch.setenv("RAY_TMPDIR", f"/{LONG}")
    monkeypatch.setattr(cluster, "_SHORT_TMPDIRS", [str(tmp_path / "missing")])
    with pytest.raises(InputError, match="Set RAY_TMPDIR to a folder"), cluster.connected(None, 1):
        pass
    assert not cluster.is_private()
