import hashlib
import os
import shutil
import threading
import time
from email.utils import formatdate
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler
from types import SimpleNamespace

import pytest

from tsalbp.instances import benchmarks, download
from tsalbp.instances.loading import load
from tsalbp.model.errors import InputError

TOY = b"2\r\n3\r\n5\r\n1,2\r\n-1,-1\r\n"


@pytest.fixture
def toy(tmp_path, monkeypatch):
    """A file of ours that stands in for scholl/MERTENS, and an empty cache."""
    benchmarks.canonical("nissan")  # the catalogue is built once, and from the true checksums
    monkeypatch.setattr(benchmarks, "_checksums", lambda: {"scholl/MERTENS.IN2": hashlib.sha256(TOY).hexdigest()})
    monkeypatch.setenv("TSALBP_CACHE", str(tmp_path / "cache"))
    path = tmp_path / "data" / "scholl" / "MERTENS.IN2"
    path.parent.mkdir(parents=True)
    path.write_bytes(TOY)
    return path


@pytest.fixture(autouse=True)
def waits(monkeypatch):
    waits = []
    monkeypatch.setattr(download, "time", SimpleNamespace(sleep=waits.append))
    return waits


class Moody(SimpleHTTPRequestHandler):
    def do_GET(self):
        match self.server.faults.pop(0) if self.server.faults else None:
            case None:
                super().do_GET()
            case "cut short":
                self.wfile.write(b"HTTP/1.0 200 OK\r\nContent-Length: %d\r\n\r\n%s" % (len(TOY), TOY[:3]))
            case "no answer":
                pass
            case (status, retry_after):
                self.wfile.write(f"HTTP/1.0 {status} No\r\nRetry-After: {retry_after}\r\n\r\n".encode())
            case status:
                self.send_error(status)


@pytest.fixture
def mirror(toy, monkeypatch):
    """Gives the list of faults with which it meets the next requests."""
    with HTTPServer(("127.0.0.1", 0), partial(Moody, directory=toy.parents[1])) as server:
        server.faults = []
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        monkeypatch.setenv("TSALBP_MIRROR", f"http://127.0.0.1:{server.server_port}/")
        yield server.faults
        server.shutdown()


def test_a_benchmark_is_downloaded_once_and_gets_reversed_areas(toy, mirror):
    first = load("scholl/mertens@6")
    toy.unlink()
    assert (first.name, first.times, first.areas, first.cycle_time) == ("scholl/MERTENS", (3, 5), (5, 3), 6)
    assert load("scholl/MERTENS@6") == first


def test_a_download_with_the_wrong_checksum_is_not_kept(toy, mirror):
    toy.write_bytes(TOY.replace(b"5", b"6"))
    with pytest.raises(InputError, match="wrong checksum"):
        load("scholl/MERTENS")
    assert benchmarks.local_file("scholl/MERTENS") is None


def test_without_a_network_the_way_out_is_named_at_once(toy, waits):
    with pytest.raises(InputError, match="tsalbp data import"):
        load("scholl/MERTENS")
    assert not waits


@pytest.mark.parametrize("fault", [429, 500, 503, "no answer", "cut short", (503, "soon"), (503, -5)], ids=str)
def test_a_passing_fault_is_waited_out(mirror, waits, fault):
    mirror += [fault] * 4
    assert benchmarks.fetch("scholl/MERTENS").read_bytes() == TOY
    assert waits == [1, 2, 4, 8]


def test_the_server_may_say_how_long_to_wait(mirror, waits):
    mirror += [(429, 17), (503, formatdate(time.time() + 60, usegmt=True))]
    benchmarks.fetch("scholl/MERTENS")
    assert waits[0] == 17 and 2 < waits[1] <= 60


@pytest.mark.parametrize(
    ("fault", "message", "retries"),
    [
        (404, "HTTP 404 Not Found", 0),
        (403, "HTTP 403 Forbidden", 0),
        (503, "HTTP 503 Service Unavailable", 4),
        ((429, 3600), "HTTP 429 Too Many Requests, and asks to wait 3,600 s", 0),
        ("cut short", "the connection was dropped", 4),
    ],
)
def test_a_lasting_fault_is_named(mirror, waits, fault, message, retries):
    mirror += [fault] * 10
    with pytest.raises(InputError, match=message):
        benchmarks.fetch("scholl/MERTENS")
    assert len(waits) == retries and benchmarks.local_file("scholl/MERTENS") is None


@pytest.mark.parametrize("umask", [0o002, 0o027])
@pytest.mark.parametrize("imported", [False, True])
def test_the_umask_decides_who_may_use_the_cache(toy, mirror, tmp_path, umask, imported):
    theirs = os.umask(umask)
    try:
        benchmarks.import_files(toy.parent) if imported else benchmarks.fetch("scholl/MERTENS")
    finally:
        os.umask(theirs)
    modes = [path.stat().st_mode & 0o777 for path in sorted((tmp_path / "cache").rglob("*"))]
    assert modes == [0o777 - umask, 0o777 - umask, 0o666 & ~umask]


def test_a_cache_that_cannot_be_written_is_named(mirror, tmp_path):
    (tmp_path / "cache").touch()
    with pytest.raises(InputError, match=r"cannot be written.*TSALBP_CACHE"):
        benchmarks.fetch("scholl/MERTENS")


def test_the_data_folder_needs_no_download(toy, monkeypatch):
    monkeypatch.setenv("TSALBP_DATA", str(toy.parents[1]))
    assert benchmarks.fetch("scholl/MERTENS") == toy


@pytest.mark.parametrize("zipped", [False, True])
def test_a_folder_or_zip_is_imported_whatever_its_line_ends(toy, tmp_path, zipped):
    toy.write_bytes(TOY.replace(b"\r", b""))
    shutil.make_archive(tmp_path / "all", "zip", toy.parents[1])
    assert benchmarks.import_files(tmp_path / "all.zip" if zipped else toy.parents[1]) == (1, [])
    assert benchmarks.fetch("scholl/MERTENS").read_bytes() == TOY


def test_an_altered_file_is_reported_and_not_imported(toy):
    toy.write_bytes(TOY + b"x")
    assert benchmarks.import_files(toy.parent) == (0, ["MERTENS.IN2"])
    assert benchmarks.local_file("scholl/MERTENS") is None


@pytest.mark.parametrize(
    ("source", "message"),
    [("missing", "No such file"), ("data/scholl/MERTENS.IN2", "intact zip"), ("empty", "holds no benchmark")],
)
def test_a_source_without_benchmarks_is_refused(toy, tmp_path, source, message):
    (tmp_path / "empty").mkdir()
    with pytest.raises(InputError, match=message):
        benchmarks.import_files(tmp_path / source)


def test_sets_have_their_published_sizes():
    sizes = {name: len(benchmarks.names_in(name)) for name in ("scholl", "ntigen", "otto/n100", "nissan")}
    assert sizes == {"scholl": 25, "ntigen": 8, "otto/n100": 525, "nissan": 1}


def test_a_misspelt_name_gets_the_nearest_one():
    with pytest.raises(InputError, match='Did you mean "scholl/ARC111"'):
        load("scholl/ARC11@5755")


def test_the_real_files_match_their_checksums_and_published_figures(shared, monkeypatch):
    monkeypatch.setenv("TSALBP_DATA", str(shared / "data"))
    for name in (*benchmarks.names_in("scholl"), *benchmarks.names_in("ntigen"), "otto/n20-1", "otto/n1000-525"):
        digest = hashlib.sha256(benchmarks.fetch(name).read_bytes()).hexdigest()
        assert digest == benchmarks._checksums()[benchmarks.catalogue()[name]]
        assert load(name).has_areas
    nissan = load("nissan")
    assert (len(nissan.tasks), sum(nissan.times), len(nissan.plans)) == (140, 2990, 6)
    assert nissan.precedence.order_strength == pytest.approx(0.9016, abs=5e-5)
    assert load("scholl/ARC111").precedence.order_strength == pytest.approx(0.4038, abs=5e-5)
