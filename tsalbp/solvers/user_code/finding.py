"""From a solver's file, or a program's command, to all of its code. None of it is run."""

import ast
import io
import os
import re
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import pairwise, takewhile
from pathlib import Path
from typing import NamedTuple

from tsalbp.model.errors import InputError
from tsalbp.solvers.user_code.code import NAMELESS, Code
from tsalbp.solvers.user_code.following import Follower
from tsalbp.solvers.user_code.layout import arranged
from tsalbp.solvers.user_code.listing import Listed, listed_files
from tsalbp.solvers.user_code.places import Place, is_library
from tsalbp.solvers.user_code.reading import parse


class Found(NamedTuple):
    code: Code
    notes: list[str]
    """What the user should be told."""


def find_class_code(path: Path, home: Path, patterns: Sequence[str] | None = None) -> Found:
    """`patterns` list further files, from `home`. Even an empty list says that the user has seen to what is missing."""
    with _readable():
        file, listed = path.resolve(), listed_files(patterns or (), home)
        source = file.read_bytes()
        text = _as_utf_8(source)
        tree = parse(source)
        last = [file.parent, _above_packages(file), path.parent.resolve(), home.resolve()]
        # A file counts as part of the packages around it only as far as its imports need them.
        depth, packages = 0, file.parents.index(_above_packages(file))
        while True:
            root = file.parents[depth]
            found = _follower([root], last, listed, near=[root, *last], program=False)
            entry = _enter(found, file, root, source if tree else text.encode())
            _follow_listed(found, listed)
            top = entry.partition(".")[0]
            overreaches = any(name.partition(".")[0] == top for name in found.overreaching)
            imports_its_package = depth < packages and file.parent / "__init__.py" in found.sources
            if not (overreaches or imports_its_package) or depth + 1 == len(file.parents):
                break
            depth = max(depth + 1, packages)
        if len(found.sources) == 1 and not listed and (tree is None or _says_the_same(tree, source, text)):
            code = Code.of_text(text, re.sub(r"[\\:]", "_", file.name), str(path))
        else:
            code = arranged(found, listed, root, entry)
        return Found(code, _notes(found, patterns))


def find_program_code(command: Sequence[str], home: Path, patterns: Sequence[str] | None = None) -> Found:
    """The Python in a command with all that it imports, the files that it names from `home`, and those listed."""
    with _readable():
        home, listed = home.resolve(), listed_files(patterns or (), home)
        named = {word: home / word for word in command if os.path.isfile(home / word)}  # noqa: PTH113
        scripts = [path.resolve() for path in named.values() if _is_python(path)]
        folders = [script.parent for script in scripts]
        inherited = [Path(folder).resolve() for folder in os.environ.get("PYTHONPATH", "").split(os.pathsep) if folder]
        found = _follower([*folders, *inherited], [], listed, near=folders, program=True)
        for index, script in enumerate(scripts):
            found.add(f"__script_{index}__", Place(script), near=True, source=script.read_bytes())
        for option, module in pairwise(command):
            if option == "-m" and any(map(is_interpreter, command)):
                found.follow(f"{module}.__main__")
        _follow_listed(found, listed)
        listed += [Listed(path, True) for word, path in named.items() if not Path(word).is_absolute()]
        return Found(arranged(found, listed, folders[0] if folders else home, None), _notes(found, patterns))


def is_interpreter(word: str) -> bool:
    return bool(re.fullmatch(r"(python|pypy)[\d.]*(\.exe)?", Path(word).name))


@contextmanager
def _readable() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot read {error.filename}, which is part of the solver: {error.strerror}.") from None


def _is_python(path: Path) -> bool:
    with path.open("rb") as file:
        return path.suffix == ".py" or bool(re.match(rb"#!.*(python|pypy|uv run)", file.readline(200)))


def _as_utf_8(source: bytes) -> str:
    """The text by which a solver of one file is named and stored."""
    return io.TextIOWrapper(io.BytesIO(source), encoding="utf-8", errors="replace").read()


def _says_the_same(tree: ast.Module, source: bytes, text: str) -> bool:
    """That text is other code if the file is in another encoding, and has more than ASCII outside its comments."""
    return source.isascii() or ast.dump(parse(text.encode()) or ast.Pass()) == ast.dump(tree)


def _above_packages(file: Path) -> Path:
    packages = takewhile(lambda folder: (folder / "__init__.py").is_file(), file.parents[:-1])
    return file.parents[len(list(packages))]


def _follower(
    first: list[Path], last: list[Path], listed: list[Listed], *, near: list[Path], program: bool
) -> Follower:
    """The folders of listed modules are searched last, which stands in for any change to `sys.path`."""
    folders = [(_above_packages(file), relative) for file, relative in listed if file.suffix == ".py"]
    last = list(dict.fromkeys([*last, *(folder for folder, _ in folders)]))
    return Follower(first, last, [*near, *(folder for folder, relative in folders if relative)], program=program)


def _enter(found: Follower, file: Path, root: Path, source: bytes) -> str:
    """Take in the solver's file and the packages between it and `root`, and return its module's name."""
    folders = [folder for folder in file.parents[::-1] if root in folder.parents]
    places = [Place(init if (init := folder / "__init__.py").is_file() else None, (folder,)) for folder in folders]
    parts = [folder.name.replace(".", "_") for folder in folders]
    if not (places and file.name == "__init__.py"):
        places.append(Place(file))
        parts.append(file.stem.replace(".", "_"))
    if is_library(parts[0]) and places[0].file:  # a file called mip.py that says `import mip` means the library
        found.unimportable.add(places[0].file)
    located = found.locate(parts[0])
    if not (located and places[0].paths[0] in located.paths):
        parts[0] = NAMELESS
    for length, place in enumerate(places, 1):
        found.add(".".join(parts[:length]), place, near=True, source=source if place.file == file else None)
    return ".".join(parts)


def _follow_listed(found: Follower, listed: list[Listed]) -> None:
    """A listed Python file can be imported under the names that lead to it, and its own imports count too."""
    found.finish()
    for file in (file for file, _ in listed if file.suffix in (".py", ".so", ".pyd")):
        roots = [*found.first, *found.last, *(Path(folder).resolve() for folder in sys.path)]
        for root in (folder for folder in file.parents if folder in roots):
            parts = [*file.parent.relative_to(root).parts, file.name.partition(".")[0]]
            found.follow(".".join(parts).removesuffix(".__init__"))
            if root in found.first or root not in found.last:
                break
    found.finish()


def _notes(found: Follower, patterns: Sequence[str] | None) -> list[str]:
    way_out = "tsalbp cannot follow that. List the files that it needs as code: [...], or write code: [] if none."
    doubts = [f"{doubt}, and {way_out}" for doubt in found.doubts()] if patterns is None else []
    return list(dict.fromkeys(found.notes + doubts))
