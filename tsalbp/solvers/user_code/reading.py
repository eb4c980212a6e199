"""What one Python file imports, as far as its text tells."""

import ast
import os
import pathlib
import warnings
from collections import Counter
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

_BY_NAME = {"import_module", "__import__", "run_module"}
_BY_PATH = {"spec_from_file_location", "SourceFileLoader", "run_path", "exec"}
# An expression that uses no other attributes, and only the names in `_Reader.values`, can do no more than spell a path.
_PATH_ATTRIBUTES = {"Path", "absolute", "as_posix", "joinpath", "parent", "parents", "resolve", "with_name"}
_PATH_FUNCTIONS = {"abspath", "dirname", "expanduser", "join", "normpath", "realpath"}
_PATH_ATTRIBUTES |= _PATH_FUNCTIONS | {"fspath", "pardir", "path", "sep"}


class Import(NamedTuple):
    module: str
    names: tuple[str, ...] = ()
    """Those after `from module import`. Each may be a module too."""
    level: int = 0
    """The number of leading dots."""


class PathEdit(NamedTuple):
    """A folder that the file adds to `sys.path`."""

    folder: Path
    first: bool


class Reading(NamedTuple):
    at_once: list[Import | PathEdit]
    """What happens when the file is imported, in order."""
    later: list[Import | PathEdit]
    """What its functions do."""
    exported: list[str]
    """`__all__`, which names the modules that `from package import *` loads."""
    texts: set[str] | None
    """Its strings, some of which may name files beside it. None if it never uses `__file__`."""
    doubts: list[tuple[int, str]]
    """Rows that cannot be followed, and what they do."""


def parse(source: bytes) -> ast.Module | None:
    """None if it is not Python. Importing it will say why."""
    with warnings.catch_warnings(action="ignore"), suppress(SyntaxError, ValueError, RecursionError):
        return ast.parse(source)
    return None


def read(source: bytes, file: Path) -> Reading:
    tree = parse(source)
    if tree is None:
        return Reading([], [], [], None, [(1, "starts a file that this Python cannot read")])
    return _Reader(tree, file).reading


class _Reader:
    def __init__(self, tree: ast.Module, file: Path) -> None:
        nodes = list(ast.walk(tree))
        names = [node for node in nodes if isinstance(node, ast.Name)]
        texts = set(_texts(tree)) if any(name.id == "__file__" for name in names) else None
        self.reading = Reading([], [], [], texts, [])
        self.assignments = Counter(name.id for name in names if isinstance(name.ctx, ast.Store))
        self.aliases = {node.asname: node.name for node in nodes if isinstance(node, ast.alias) and node.asname}
        self.values: dict[str, Any] = {name: getattr(os.path, name) for name in _PATH_FUNCTIONS}
        self.values |= {"__file__": str(file), "os": os, "path": os.path, "pathlib": pathlib, "Path": Path, "str": str}
        self.values |= {alias: os.path for alias, name in self.aliases.items() if name == "os.path"}
        pending: list[tuple[ast.AST, list[Import | PathEdit]]] = [(tree, self.reading.at_once)]
        while pending:
            node, steps = pending.pop()
            steps += self._steps(node)
            inside = self.reading.later if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef) else steps
            pending += [(child, inside) for child in ast.iter_child_nodes(node)][::-1]

    def _steps(self, node: ast.AST) -> list[Import | PathEdit]:
        match node:
            case ast.Import():
                return [Import(alias.name) for alias in node.names]
            case ast.ImportFrom():
                return [Import(node.module or "", tuple(alias.name for alias in node.names), node.level)]
            case ast.Call(
                func=ast.Attribute(value=owner, attr="insert" | "append" | "extend" as verb), args=[*_, last]
            ):
                return self._path_edit(last, first=verb == "insert") if self._is_sys_path(owner) else []
            case ast.Call(func=ast.Attribute(attr="addsitedir"), args=[folder, *_]):
                return self._path_edit(folder, first=False)
            case ast.Call(func=ast.Name(id=name) | ast.Attribute(attr=name)):
                return self._call(node, self.aliases.get(name, name))
            case ast.Assign(targets=[target]) | ast.AnnAssign(target=target) | ast.AugAssign(target=target):
                self._assign(target, node.value)
        return []

    def _call(self, call: ast.Call, function: str) -> list[Import | PathEdit]:
        if function in _BY_NAME:
            match [*call.args, *(keyword.value for keyword in call.keywords)]:
                case [ast.Constant(value=str(name)), *_] if not name.startswith("."):
                    return [Import(name, tuple(_texts(call)[1:]))]
                case [ast.Constant(value=str(name)), ast.Name(id="__package__")]:
                    return [Import(name.lstrip("."), level=len(name) - len(name.lstrip(".")))]
                case [ast.Constant(value=str(name)), ast.Constant(value=str(package))] if ".." not in name:
                    return [Import(package + name)]
        if function in _BY_NAME | _BY_PATH:
            self.reading.doubts.append((call.lineno, "loads code that is chosen at run time"))
        return []

    def _assign(self, target: ast.expr, value: ast.expr | None) -> None:
        if value is None:
            return
        if self._is_sys_path(target.value if isinstance(target, ast.Subscript) else target):
            self.reading.doubts.append((target.lineno, "changes sys.path"))
        elif isinstance(target, ast.Name) and target.id == "__all__":
            self.reading.exported.extend(_texts(value))
        elif isinstance(target, ast.Name):
            self.values.pop(target.id, None)
            if self.assignments[target.id] == 1 and (path := self._path(value)) is not None:
                self.values[target.id] = path

    def _is_sys_path(self, node: ast.expr) -> bool:
        match node:
            case ast.Attribute(value=ast.Name(id=name), attr="path"):
                return self.aliases.get(name, name) == "sys"
        return False

    def _path_edit(self, folder: ast.expr, *, first: bool) -> list[Import | PathEdit]:
        if (path := self._path(folder)) is None:
            self.reading.doubts.append((folder.lineno, "changes sys.path"))
            return []
        return [PathEdit(Path(path).resolve(), first)]

    def _path(self, expression: ast.expr) -> str | Path | None:
        """The value of one such as `Path(__file__).parent / "lib"`."""
        for node in ast.walk(expression):
            unknown = isinstance(node, ast.Name) and node.id not in self.values
            foreign = isinstance(node, ast.Attribute) and node.attr not in _PATH_ATTRIBUTES
            if unknown or foreign or isinstance(node, ast.Mult | ast.Pow | ast.LShift):  # these three could be vast
                return None
        with warnings.catch_warnings(action="ignore"), suppress(Exception):
            value = eval(compile(ast.Expression(expression), "<path>", "eval"), {"__builtins__": {}}, self.values)
            return value if isinstance(value, str | Path) else None
        return None


def _texts(tree: ast.AST) -> list[str]:
    return [node.value for node in ast.walk(tree) if isinstance(node, ast.Constant) and isinstance(node.value, str)]
