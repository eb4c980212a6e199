"""What we rely on in numba beyond its documented interface."""

import re
import subprocess
import sys
import tomllib
from importlib import import_module
from pathlib import Path

import numba
import numpy as np
import pytest
from numba.extending import is_jitted

import tsalbp
from tsalbp.solvers.kernels import jit, numba_internals

PACKAGE = Path(tsalbp.__file__).parent
SOURCES = {path: path.read_text(encoding="utf-8") for path in PACKAGE.rglob("*.py")}
TRIED_BELOW = "0.69"

BEFORE_RAISING = """Before raising the limit on numba, with the new version and an empty TSALBP_CACHE:
1. Run tests/solvers twice: the first run compiles, the second loads from the cache.
2. Read numba's Cache.load_overload. _QuickCache must do all that it does, except target_context.refresh().
   Read its IndexDataCacheFile. Every read and write must pass through the methods that _CheckedFiles overrides.
3. Time the colonies and the beam against the old version. No test sees whether `flat` is still a bare pointer,
   or whether `short_loop` still keeps LLVM from unrolling.
Then raise TRIED_BELOW, and the pin in constraints.txt."""


def test_numba_is_limited_to_the_versions_that_were_tried():
    project = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    (requirement,) = (each for each in project["dependencies"] if each.startswith("numba"))
    assert requirement.endswith(f",<{TRIED_BELOW}"), BEFORE_RAISING
    assert numba.version_info.short < tuple(map(int, TRIED_BELOW.split("."))), BEFORE_RAISING


def test_one_module_holds_all_that_is_private():
    # numba.core.event is documented, as its Event API.
    private = re.compile(
        r"numba\.(core(?! import event$)|cpython|np)\b|llvmlite|\b_nrt\b|no_c\w+_wrapper|@intrinsic", re.MULTILINE
    )
    assert [path for path, source in SOURCES.items() if private.search(source)] == [Path(numba_internals.__file__)]


def test_without_the_runtime_a_kernel_cannot_allocate():
    with pytest.raises(Exception, match="NRT"):
        numba.njit(**numba_internals.NO_RUNTIME)(lambda: np.zeros(3))()


def test_the_intrinsics_do_what_their_python_twins_do():
    def lowest_bits(words, places):
        for i in range(words.size):
            jit.short_loop()
            jit.flat(places)[i] = jit.lowest(jit.flat(words)[i])

    words = (-1 << np.arange(64)).reshape(8, 8)
    for function in (lowest_bits, numba.njit(**numba_internals.NO_RUNTIME)(lowest_bits)):
        function(words, places := np.zeros_like(words))
        assert places.ravel().tolist() == list(range(64))


def test_a_cached_kernel_loads_without_the_compilers_imports():
    script = """
import sys
from tsalbp.solvers.kernels.rng import new_rng, uniform
uniform(new_rng(1))
print(sum(uniform.stats.cache_hits.values()), "numba.np.linalg" in sys.modules)
"""
    for _ in range(2):
        run = subprocess.run([sys.executable, "-c", script], cwd=PACKAGE.parent, capture_output=True, check=True)
    assert run.stdout.split() == [b"1", b"False"]


def test_a_kernel_calls_only_into_the_folders_that_key_its_cache():
    for path in (path for path, source in SOURCES.items() if "kernels.jit import" in source):
        module = import_module(".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts))
        kernels = {name: each.py_func.__code__ for name, each in vars(module).items() if is_jitted(each)}
        for name, code in kernels.items():
            folders = {Path(kernels[callee].co_filename).parent for callee in code.co_names if callee in kernels}
            assert folders <= {Path(code.co_filename).parent, Path(jit.__file__).parent}, f"{name} in {path}"
