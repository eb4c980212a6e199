import hashlib
import shutil
import threading
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import pytest

from tsalbp.instances import benchmarks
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


@pytest.fixture
def mirror(toy, monkeypatch):
    with HTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=toy.parents[1])) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        monkeypatch.setenv("TSALBP_MIRROR", f"http://127.0.0.1:{server.server_port}/")
        yield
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


def test_without_a_network_the_way_out_is_named(toy):
    with pytest.raises(InputError, match="tsalbp data import"):
        load("scholl/MERTENS")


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
