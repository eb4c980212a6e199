import json
import shutil
import zipfile
from hashlib import sha256
from pathlib import Path

import pytest

import tsalbp
from tests.folders import make_folder
from tsalbp.cli.main import main
from tsalbp.instances import benchmarks
from tsalbp.instances.formats.document import to_document
from tsalbp.store import withheld
from tsalbp.store.folder import Folder
from tsalbp.store.withheld import benchmark_in

RELEASED = Path(__file__).resolve().parents[1] / "fixtures/version-1"
GREEDY = {"algorithms": ["greedy"], "budget": {"iterations": 1}, "problem": {"minimize": ["stations"]}}
STAND_IN = "4\n7001\n7002\n7003\n7004\n1,2\n2,4\n-1,-1\n"


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch, without_ray):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(benchmarks, "_downloads", lambda: tmp_path / "downloads")


def unpacked(folder, name="there"):
    assert main(["archive", str(folder), "--out", f"{name}.zip"]) == 0
    shutil.unpack_archive(f"{name}.zip", name)
    return Path(name)


def test_an_archive_has_checksums_and_opens_like_its_folder():
    there = unpacked(shutil.copytree(RELEASED / "results", "results"))
    sums = {name: digest for digest, name in map(str.split, (there / "SHA256SUMS").read_text().splitlines())}
    assert sums.keys() == set(zipfile.ZipFile("there.zip").namelist()) - {"SHA256SUMS"} > {"README.md", "versions.txt"}
    assert all(sha256((there / name).read_bytes()).hexdigest() == digest for name, digest in sums.items())
    assert len(list(there.glob("instances/*"))) == 2 and list(there.glob("solvers/*"))
    assert tsalbp.open_results(there).runs.equals(tsalbp.open_results("results").runs)


def test_a_benchmark_is_left_out_then_loaded_by_name_and_verified(monkeypatch, capsys):
    (file := Path("data/scholl/JACKSON.IN2")).parent.mkdir(parents=True)
    file.write_text(STAND_IN)
    monkeypatch.setenv("TSALBP_DATA", "data")
    folder = make_folder(Path("results"), instances=["scholl/JACKSON@15000"], **GREEDY)
    (run_id,) = tsalbp.open_results(folder).runs["run_id"]
    assert main(["show", "results", run_id, "--out", "results/line.html"]) == 0
    there = unpacked(folder)
    assert not [path for path in there.rglob("*") if path.is_file() and b"7002" in path.read_bytes()]
    assert main(["merge", "there", "--out", "merged"]) == 0
    assert [main([command, "merged", run_id]) for command in ("show", "replay")] == [0, 0]
    assert len(tsalbp.run(there, "algorithms=[greedy]", report=False).runs) == 1
    file.write_text(STAND_IN.replace("7002", "7005"))
    assert main(["show", "there", run_id]) == 2 and "differs from the instance" in capsys.readouterr().err
    file.unlink()
    assert main(["run", "there"]) == 2 and "could not be downloaded" in capsys.readouterr().err
    assert main(["status", "there"]) == 0 and not list(unpacked(there, "again").glob("instances/*"))


def test_copies_and_derivatives_of_benchmarks_are_told_without_the_data(shared, monkeypatch):
    shutil.copy(shared / "data/scholl/BUXEY.IN2", "mine.in2")
    shutil.copy(shared / "data/ntigen/nissan_tsalbp_100tasks_plans.dat", "plant.dat")
    copies = [{"name": "mine.in2@40", "areas": kind} for kind in ("reversed", "times", "none")]
    copies += [{"name": "mine.in2@41", "areas": "reversed", "tools": {"seed": 2}}, {"name": "plant.dat@400"}]
    copies += [{"name": "plant.dat@401", "tools": {"seed": 1}}]
    folder = Folder(make_folder(Path("results"), lambda run: None, instances=copies, **GREEDY))
    there = Folder(unpacked(folder.path))
    assert not list(there.path.glob("instances/*"))
    monkeypatch.setenv("TSALBP_DATA", str(shared / "data"))
    for record in there.read("problems.json").values():
        assert {key for task in record["withheld"]["tasks"] for key in task} <= {"name", "tools"}
        assert there.instance(record) == folder.instance(record)
    for name in list(benchmarks.catalogue())[::300]:
        assert benchmark_in(to_document(tsalbp.load(name)) | {"name": "mine"}) == name


def test_doubts_need_no_instance(monkeypatch):
    monkeypatch.setattr("tsalbp.store.archiving.benchmark_in", lambda document: "scholl/JACKSON")
    there = unpacked(shutil.copytree(RELEASED / "proofs", "proofs"))
    assert not list(there.glob("instances/*"))
    assert dict(tsalbp.open_results(there).tables["optima"]["algorithm", "proven"].rows()) == {"milp": 0, "cpsat": 2}


def test_a_busy_folder_and_a_foreign_file_are_refused(capsys):
    folder = Folder(Path(shutil.copytree(RELEASED / "merged", "merged")))
    with folder.writing():
        assert main(["archive", "merged", "--out", "a.zip"]) == 2 and "is writing" in capsys.readouterr().err
    Path("data.zip").write_text(json.dumps("precious"))
    assert [main(["archive", "merged", "--out", name]) for name in ("data.zip", "a.zip", "a.zip")] == [2, 0, 0]
    assert {path.name for path in Path().iterdir()} == {"merged", "data.zip", "a.zip"}


def test_every_benchmark_has_a_fingerprint_of_its_own():
    assert set(withheld._names().values()) == set(benchmarks.catalogue())
