"""A user's solver in several files: what names its runs, what runs, and what is stored."""

import json
import pickle
import shutil
import sys
from hashlib import sha256
from pathlib import Path
from types import ModuleType

import polars as pl
import pytest

import tsalbp
from tests.folders import make_folder
from tsalbp.campaign.replay import replay
from tsalbp.model.errors import InputError, InputWarning
from tsalbp.model.identity import digest
from tsalbp.solvers.user_code.tracebacks import describe
from tsalbp.store.merging import merge
from tsalbp.study.recipes import recipe_for

pytestmark = pytest.mark.filterwarnings("error::tsalbp.model.errors.InputWarning")

SOLVER = """
from dataclasses import dataclass, field
from pathlib import Path
from types import SimpleNamespace
from tsalbp import Placement, Solver, Step
{top}

@dataclass(frozen=True)
class Mine(Solver):
    {fields}
    def value(self):
        {body}

    def start(self, problem, context):
        order = list(problem.instance.precedence.order)
        line = Placement([order.index(task) + 1 for task in range(len(order))])
        return SimpleNamespace(advance=lambda _: Step(1, self.value(), [line], finished=True))
"""
VALUE = "VALUE = 111\n"
LAZY = "import helper; return helper.VALUE"
DYNAMIC = "import importlib; return importlib.import_module('hel' + 'per').VALUE"
NJIT = "from numba import njit\n{}\n@njit(cache=True)\ndef value():\n    return {}\n"
NUMBA = {"helper.py": NJIT.format("from callee import value as v", "v()"), "callee.py": NJIT.format("", 111)}


def solver(top="", body="return VALUE", fields=""):
    return SOLVER.format(top=top, body=body, fields=fields)


def write(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return folder


def edit(folder):
    for path in folder.rglob("*"):
        if path.is_file():
            path.write_bytes(path.read_bytes().replace(b"111", b"222"))


def recipe(home, target="s.py:Mine", **keys):
    return recipe_for("mine", {"mine": {"_target_": target, **keys}}, home)


def program(home, *words, **keys):
    return recipe_for("mine", {"mine": {"command": [sys.executable, *words], **keys}}, home)


# The first file is the solver's. Each gives 111, from another file.
LAYOUTS = {
    "import": {"s.py": solver("import helper", "return helper.VALUE"), "helper.py": VALUE},
    "from": {"s.py": solver("from helper import VALUE"), "helper.py": VALUE},
    "in a function": {"s.py": solver(body=LAZY), "helper.py": VALUE},
    "under try and if": {
        "s.py": solver("try:\n  if True: from helper import VALUE\nexcept ImportError: VALUE = 0"),
        "helper.py": VALUE,
    },
    "circular": {
        "s.py": solver("from a import VALUE"),
        "a.py": "import s\nfrom b import *",
        "b.py": VALUE + "import a",
    },
    "package": {
        "s.py": solver("import pack.sub.deep as deep, pack.sub", "return pack.sub.deep.VALUE and deep.VALUE"),
        "pack/__init__.py": "",
        "pack/sub/__init__.py": "",
        "pack/sub/deep.py": "from ..base import VALUE",
        "pack/base.py": VALUE,
    },
    "star": {"s.py": solver("from p import *", "return a.VALUE"), "p/__init__.py": "__all__ = ['a']", "p/a.py": VALUE},
    "namespace": {"s.py": solver("from space.sub import a", "return a.VALUE"), "space/sub/a.py": VALUE},
    "inside a package": {
        "pack/sub/s.py": solver("from ..base import VALUE"),
        "pack/__init__.py": "from .sub.s import Mine",
        "pack/sub/__init__.py": "",
        "pack/base.py": VALUE,
    },
    "inside a package, by its name": {
        "src/pack/s.py": solver("from pack.base import VALUE"),
        "src/pack/__init__.py": "",
        "src/pack/base.py": VALUE,
    },
    "a package's own file": {"pack/__init__.py": solver("from .base import VALUE"), "pack/base.py": VALUE},
    "inside a namespace": {
        "a/b/s.py": solver("from .c import VALUE"),
        "a/b/c.py": "from ..d import *",
        "a/d.py": VALUE,
    },
    "a namespace from the study's folder": {"a/s.py": solver("from a.b import VALUE"), "a/b.py": VALUE},
    "relative, in the folder that moves": {"s.py": solver("from .b import VALUE"), "__init__.py": "", "b.py": VALUE},
    "a file name that is no module's": {"my-s.v2.py": solver(body=LAZY), "helper.py": VALUE},
    "a file named after a library": {"numpy.py": solver("import numpy; numpy.zeros", LAZY), "helper.py": VALUE},
    "sys.path": {
        "a/s.py": solver(
            "import sys\nUP = Path(__file__).resolve().parents[1]\nsys.path.append(str(UP / 'lib'))", LAZY
        ),
        "lib/helper.py": VALUE,
    },
    "import_module": {
        "s.py": solver("from importlib import import_module as get", "return get('helper').VALUE"),
        "helper.py": VALUE,
    },
    "find_spec": {
        "s.py": solver("import importlib.util\nif importlib.util.find_spec('helper'): from helper import VALUE"),
        "helper.py": VALUE,
    },
    "encodings": {
        "s.py": b"# coding: latin-1\n" + solver("from a import VALUE\nassert ord('é') == 233").encode("latin-1"),
        "a.py": b"\xef\xbb\xbfimport os\r\nfrom b import VALUE\r\n",
        "b.py": "# coding: cp1251\nVALUE = 111 * (ord('ж') == 1078)\n".encode("cp1251"),
    },
    "numba": {"s.py": solver("import helper", "return helper.value()"), **NUMBA},
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_an_edit_to_an_imported_file_makes_another_solver_and_nothing_else_does(layout, tmp_path):
    home, target = write(tmp_path / "study", LAYOUTS[layout]), f"{next(iter(LAYOUTS[layout]))}:Mine"
    first = recipe(home, target)
    write(home, {"unrelated.py": "1", "pack/unrelated.py": "1"})
    (tmp_path / "far").mkdir()
    home = home.rename(tmp_path / "far/re-named")
    assert recipe(home, target).id == first.id
    edit(home)
    second = recipe(home, target)
    assert second.id != first.id
    shutil.rmtree(home)
    assert [pickle.loads(pickle.dumps(each)).solver.value() for each in (first, second, first)] == [111, 222, 111]


@pytest.mark.parametrize("layout", [name for name in LAYOUTS if name != "numba"])
def test_a_run_replays_from_a_merged_folder_alone(layout, tmp_path, monkeypatch):
    monkeypatch.chdir(home := write(tmp_path / "study", LAYOUTS[layout]))
    run_id = stored(tmp_path / "part", home / next(iter(LAYOUTS[layout])))
    merge(tmp_path / "whole", [tmp_path / "part"], pytest.fail)
    monkeypatch.chdir(tmp_path)
    shutil.rmtree(home)
    assert "confirmed" in replay(tmp_path / "whole", run_id, trust=True).sentence


def stored(out, file):
    make_folder(out, algorithms=["mine"], algorithm={"mine": {"_target_": f"{file}:Mine"}})
    return pl.read_parquet(out / "runs/*.parquet")["run_id"][0]


@pytest.mark.parametrize("helper", ["helper.py", "helper/__init__.py"])
def test_a_module_on_the_path_counts_wherever_it_lies(helper, tmp_path, monkeypatch):
    home, made = write(tmp_path / "study", {"s.py": solver(body=LAZY)}), []
    for name, value in [("one", VALUE), ("deep/two", VALUE), ("three", "VALUE = 222")]:
        monkeypatch.syspath_prepend(write(tmp_path / name, {helper: value}))
        made.append(recipe(home))
    assert made[0].id == made[1].id != made[2].id
    assert [each.solver.value() for each in made] == [111, 111, 222]


def test_an_editable_install_counts_and_an_ordinary_one_does_not(tmp_path, monkeypatch):
    from importlib.util import spec_from_file_location

    class Editable:
        def find_spec(self, name, path, target=None):
            return spec_from_file_location(name, tmp_path / "src/__init__.py") if name == "helper" else None

    source = solver("import ordinary", LAZY)
    write(tmp_path, {"study/s.py": source, "src/__init__.py": "from .a import VALUE", "src/a.py": VALUE})
    write(tmp_path / "target", {"ordinary.py": "", "ordinary-1.dist-info/RECORD": "ordinary.py,,\n"})
    monkeypatch.syspath_prepend(tmp_path / "target")
    monkeypatch.setattr(sys, "meta_path", [*sys.meta_path, Editable()])
    made = recipe(tmp_path / "study")
    assert (sorted(made.code.modules), made.solver.value()) == (["helper", "helper.a", "s"], 111)


def test_the_calling_program_and_the_solver_keep_their_own_helpers(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "helper", theirs := ModuleType("helper"))
    assert recipe(write(tmp_path, LAYOUTS["in a function"])).solver.value() == 111
    assert sys.modules["helper"] is theirs


def test_what_one_solver_adds_to_the_path_does_not_reach_the_next(tmp_path):
    adding = solver(f"import sys; sys.path.insert(0, {str(tmp_path / 'lib')!r})", LAZY)
    write(tmp_path, {"a/s.py": adding, "lib/helper.py": VALUE, "b/s.py": solver("import helper")})
    assert recipe(tmp_path / "a").solver.value() == 111
    with pytest.raises(InputError, match=r"b/s.py, line 6: .*No module named 'helper'"):
        recipe(tmp_path / "b")


@pytest.mark.parametrize(
    "source",
    [
        solver("import numpy, os.path\ntry: import absent\nexcept ImportError: pass").encode(),
        b"\xef\xbb\xbf" + solver().replace("\n", "\r\n").encode(),
        solver("# é").encode("latin-1"),
        b"# coding: latin-1" + solver("# é").encode("latin-1"),
    ],
    ids=["libraries", "BOM and CRLF", "not UTF-8", "declared Latin-1"],
)
def test_a_single_file_is_named_and_stored_by_its_text_even_inside_a_package(source, tmp_path):
    write(tmp_path, {"pack/s.py": source + b"VALUE = 1", "pack/__init__.py": "raise ValueError"})
    text = (tmp_path / "pack/s.py").read_text(encoding="utf-8", errors="replace")
    stored(tmp_path / "out", tmp_path / "pack/s.py")
    kept = {path.name: path.read_bytes() for path in (tmp_path / "out/solvers").iterdir()}
    assert kept == {f"{digest(text)}.py.txt": text.encode()}
    assert recipe(tmp_path, "pack/s.py:Mine").id == digest("Mine", 1, "{}", digest(text))


def test_a_letter_of_another_encoding_counts_in_a_single_file(tmp_path):
    sources = [b"# coding: latin-1" + solver(body=f"return ord('{sign}')").encode("latin-1") for sign in "éè"]
    made = [recipe(write(tmp_path, {"s.py": source})) for source in sources]
    assert made[0].id != made[1].id and [each.solver.value() for each in made] == [233, 232]


def test_a_folder_of_data_does_not_make_a_library_of_its_name_the_users(tmp_path):
    source = solver("import google.protobuf")
    assert recipe(write(tmp_path, {"s.py": source, "google/notes.txt": ""})).code_id == digest(source)


def test_an_edit_to_a_stored_single_file_is_said(tmp_path):
    run_id = stored(tmp_path / "out", write(tmp_path, {"s.py": solver(VALUE)}) / "s.py")
    edit(tmp_path / "out/solvers")
    with pytest.warns(InputWarning, match="was edited after"):
        replay(tmp_path / "out", run_id, trust=True)


def test_line_ends_do_not_count(tmp_path):
    files = LAYOUTS["from"]
    windows = {name: text.replace("\n", "\r\n") for name, text in files.items()}
    assert recipe(write(tmp_path / "a", files)).id == recipe(write(tmp_path / "b", windows)).id


READ = "return int((Path(__file__).parent / '{}').read_bytes()[:3])"
BY_PATH = """from importlib import util
spec = util.spec_from_file_location('x', Path(__file__).with_name('x.py'))
spec.loader.exec_module(x := util.module_from_spec(spec))"""
LISTED = {
    "module": (["helper.py"], {"s.py": solver(body=DYNAMIC), "helper.py": "from deep import *", "deep.py": VALUE}),
    "folder": (
        ["plugins"],
        {"s.py": solver(body="return __import__('plugins.' + 'a').a.VALUE"), "plugins/a.py": VALUE},
    ),
    "folder on sys.path": (
        "../lib",
        {"s.py": solver("import sys; sys.path += [f'{__file__}/../../lib']", LAZY), "../lib/helper.py": VALUE},
    ),
    "by path": (["x.py"], {"s.py": solver(BY_PATH, "return x.VALUE"), "x.py": "from h import VALUE", "h.py": VALUE}),
    "pattern": (["**/*.bin"], {"s.py": solver(body=READ.format("t/a.bin")), "t/a.bin": b"111\xff\r\n"}),
    "above": (["../data"], {"s.py": solver(body=READ.format("../data/a")), "../data/a": "111"}),
    "needed to load": (["a"], {"s.py": solver("VALUE = int(Path(__file__).with_name('a').read_text())"), "a": "111"}),
}


@pytest.mark.parametrize("case", LISTED)
def test_listed_files_count_and_lie_where_the_solver_looks(case, tmp_path):
    code, files = LISTED[case]
    (tmp_path / "project/study").mkdir(parents=True)
    first = recipe(write(tmp_path / "project/study", files), code=code)
    project = (tmp_path / "project").rename(tmp_path / "moved")
    assert recipe(project / "study", code=code).id == first.id
    edit(project)
    second = recipe(project / "study", code=code)
    shutil.rmtree(project)
    assert first.id != second.id and (first.solver.value(), second.solver.value()) == (111, 222)


def test_a_listed_file_lies_beside_a_module_from_the_path(tmp_path, monkeypatch):
    helper = "import pathlib; VALUE = int(pathlib.Path(__file__).with_name('a').read_text())"
    write(tmp_path, {"study/s.py": solver(body=LAZY), "lib/helper.py": helper, "lib/a": "111"})
    monkeypatch.syspath_prepend(tmp_path / "lib")
    assert recipe(tmp_path / "study", code=[str(tmp_path / "lib/a")]).solver.value() == 111


@pytest.mark.parametrize("code", [".", "**/*"])
def test_a_listed_folder_leaves_out_results_and_caches(code, tmp_path):
    before = recipe(write(tmp_path, LAYOUTS["from"]), code=[code]).id
    stored(tmp_path / "results/study", tmp_path / "s.py")
    write(tmp_path, {"__pycache__/helper.pyc": "", ".git/index": ""})
    assert recipe(tmp_path, code=[code]).id == before


@pytest.mark.parametrize(("code", "message"), [(["*.csv"], "matches no file"), (3, "must list"), ([""], "must list")])
def test_a_wrong_list_is_refused(code, message, tmp_path):
    with pytest.raises(InputError, match=f"algorithm.mine: code .*{message}"):
        recipe(write(tmp_path, LAYOUTS["from"]), code=code)


def test_a_class_keeps_its_parameter_called_code(tmp_path):
    source = solver(body="return self.code", fields="code: tuple[str, ...] = ()")
    made = recipe(write(tmp_path, {"s.py": source, "a": ""}), code=["a"])
    assert (made.solver.value(), made.code_id) == (("a",), digest(source))
    both = recipe(tmp_path, code=["b"], _code_=["a"])
    assert (both.solver.value(), sorted(both.code.files)) == (("b",), ["a", "s.py"])


@pytest.mark.parametrize("body", [DYNAMIC, "import pkgutil; return pkgutil.resolve_name('helper:VALUE')"])
@pytest.mark.parametrize("place", ["study", "on-path"])
def test_a_module_that_was_not_captured_does_not_run(body, place, tmp_path, monkeypatch):
    write(tmp_path, {"study/s.py": solver(body=body), f"{place}/helper.py": VALUE})
    monkeypatch.syspath_prepend(tmp_path / place)
    with pytest.raises(ModuleNotFoundError) as caught:
        recipe(tmp_path / "study", code=[]).solver.value()
    assert "code: [FILE]" in describe(caught.value) and "of s.py" in describe(caught.value)


def test_a_file_that_was_not_listed_is_missed_with_the_way_out(tmp_path):
    with pytest.raises(InputError, match=r"s.py, line 6: FileNotFoundError: .*: 'a'. .*code: \[FILE\]"):
        recipe(write(tmp_path, LISTED["needed to load"][1]), code=[])


@pytest.mark.parametrize(
    ("files", "message"),
    [
        (LISTED["module"][1], r"s.py, line \d+ loads code that is chosen at run time"),
        (LISTED["pattern"][1], "names the file .*a.bin"),
        ({"s.py": solver("import sys; sys.path.append(sys.argv[0])")}, "changes sys.path"),
        ({"s.py": solver("from yaml import VALUE"), "yaml.py": VALUE}, "yaml.py, not the library"),
        ({"s.py": solver("import heapq"), "heapq.py": ""}, "from the standard library"),
        (
            {"s.py": solver("import sys; sys.path.insert(0, str(Path(__file__).parent / 'v2'))", LAZY)}
            | {"helper.py": "", "v2/helper.py": ""},
            "is taken to be .*v2/helper.py",
        ),
    ],
)
def test_what_cannot_be_followed_is_said(files, message, tmp_path):
    with pytest.warns(InputWarning, match=message):
        recipe(write(tmp_path, files))


@pytest.mark.parametrize(("helper", "fault"), [("\n1 / 0", "ZeroDivisionError"), ("\ndef", "SyntaxError")])
def test_a_fault_in_a_helper_is_reported_at_the_users_file_every_time(helper, fault, tmp_path):
    write(tmp_path, {"s.py": solver("import helper"), "helper.py": helper})
    for _ in range(2):
        with pytest.raises(InputError, match=f"^{tmp_path}/helper.py, line 2: {fault}"):
            recipe(tmp_path)


@pytest.mark.parametrize("path", ["../out.py", "/out.py", "a/../../out.py", "..\\out.py", "C:out.py", "extra.py"])
def test_stored_code_that_was_altered_is_refused(path, tmp_path):
    run_id = stored(tmp_path / "out", write(tmp_path, LAYOUTS["from"]) / "s.py")
    (file,) = (tmp_path / "out/solvers").iterdir()
    document = json.loads(file.read_text())
    document["files"][path] = {"text": ""}
    file.write_text(json.dumps(document))
    assert "Add --trust" in replay(tmp_path / "out", run_id).sentence
    with pytest.raises(InputError, match="is damaged: " + ("it is not the code" if path == "extra.py" else ".*plain")):
        replay(tmp_path / "out", run_id, trust=True)
    file.unlink()
    with pytest.raises(InputError, match="is missing"):
        replay(tmp_path / "out", run_id, trust=True)


def test_classes_that_share_a_name_are_different_solvers(tmp_path):
    made = "def make(n):\n  class Made(Mine):\n    value = lambda self: n\n  return Made\n"
    write(tmp_path, {"s.py": solver() + made + "A, B, C = make(1), make(2), Mine"})
    ids = [recipe(tmp_path, f"s.py:{name}").id for name in ("A", "B", "C", "Mine")]
    assert ids[0] != ids[1] != ids[2] == ids[3]


HIDDEN = "@dataclass(frozen=True)\nclass Inner:\n  n: int = field(default=0, {}=False)"
CONVERTED = "p: object = None\n    def __post_init__(self): object.__setattr__(self, 'p', {})"


@pytest.mark.parametrize(
    ("top", "fields", "values"),
    [
        (HIDDEN.format("repr"), "p: Inner = Inner()", [{"n": 1}, {"n": 2}]),
        (HIDDEN.format("compare"), "p: Inner = Inner()", [{"n": 1}, {"n": 2}]),
        ("import numpy", CONVERTED.format("numpy.array(self.p)"), [[1, 1 + 1e-12], [1, 1 + 2e-12]]),
        ("", CONVERTED.format("lambda: 0"), ["a", "b"]),
        ("", CONVERTED.format("set(self.p)"), [["a", "b"], ["a", "c"]]),
        ("import random", "p: int = 0\n    q: object = field(default_factory=random.Random)", [1, 2]),
    ],
)
def test_a_parameter_that_prints_badly_is_known_by_what_the_study_wrote(top, fields, values, tmp_path):
    write(tmp_path, {"s.py": solver(top, fields=fields)})
    for value in values:
        made = recipe(tmp_path, p=value)
        assert made.id == digest("Mine", 1, json.dumps({"p": value}), made.code_id)
        assert json.loads(made.record)["parameters"] == {"p": value}


@pytest.mark.parametrize(
    ("words", "keys", "files"),
    [
        (["p.py"], {}, {"p.py": "def f():\n  from a import b", "a/b.py": "import helper", "helper.py": VALUE}),
        (["p.py"], {}, {"p.py": "import statistics", "statistics.py": VALUE}),
        (["p"], {}, {"p": "#!/usr/bin/env python3\nimport helper", "helper.py": VALUE}),
        (["p.py"], {"code": ["*.csv"]}, {"p.py": "", "a.csv": VALUE}),
        (["-m", "pack"], {}, {"lib/pack/__main__.py": "from . import a", "lib/pack/a.py": VALUE}),
    ],
)
def test_a_programs_other_files_count_and_must_not_change_during_a_study(words, keys, files, tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "moved/lib"))
    home = write(tmp_path / "moved", files)
    first = program(home, *words, **keys)
    assert program(write(tmp_path / "copy", files | {"unrelated.py": ""}), *words, **keys).id == first.id
    first.refuse_changed_files()
    edit(home)
    assert program(home, *words, **keys).id != first.id
    with pytest.raises(RuntimeError, match="is not as it was"):
        pickle.loads(pickle.dumps(first)).refuse_changed_files()


def test_a_program_of_one_file_is_named_by_the_files_in_its_command(tmp_path):
    made = program(write(tmp_path, {"p.py": "import json"}), "p.py")
    checksums = [sha256(data).hexdigest() for data in (Path(sys.executable).read_bytes(), b"import json")]
    assert (made.code_id, made.code) == (digest(checksums), None)


def test_a_programs_files_are_stored(tmp_path):
    write(tmp_path, {"p.py": "import helper", "helper.py": VALUE})
    defined = {"mine": {"command": [sys.executable, str(tmp_path / "p.py")]}}
    (file,) = make_folder(tmp_path / "out", lambda run: None, algorithms=["mine"], algorithm=defined).glob("solvers/*")
    assert json.loads(file.read_text())["files"] == {"p.py": {"text": "import helper"}, "helper.py": {"text": VALUE}}


def test_workers_run_the_copies_that_they_are_sent_also_after_an_edit_in_the_same_process(lab):
    source = solver(body="import helper; return helper.value()")
    write(lab.path / "one", {"s.py": source, **NUMBA})
    write(lab.path / "two", {"s.py": source, "helper.py": "def value(): return 7"})
    decoy = write(lab.path / "decoy", dict.fromkeys(NUMBA, "raise ValueError"))
    defined = {name: {"_target_": f"{name}/s.py:Mine"} for name in ("one", "two")}
    lab.define("one", "two", algorithm=defined, workers=1, seeds=2)
    script = """
import pathlib, tsalbp
tsalbp.run("study.yaml", report=False)
callee = pathlib.Path("one/callee.py")
callee.write_text(callee.read_text().replace("111", "222"))
print(sorted(tsalbp.run("study.yaml", report=False).runs["evaluations"]))
"""
    search_path = f"{decoy}:{Path(tsalbp.__file__).parents[1]}"
    driver = lab.start(sys.executable, "-c", script, PYTHONPATH=search_path, NUMBA_CACHE_DIR=str(lab.path / "cache"))
    assert driver.code() == 0, driver.output
    assert "[7, 7, 222, 222]" in driver.output
    assert sorted(row["evaluations"] for row in lab.rows()) == [7, 7, 111, 111, 222, 222]
