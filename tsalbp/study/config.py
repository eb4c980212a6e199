"""Composing a study with Hydra from its file, the config groups and the command line."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import Any

from hydra import compose, initialize_config_dir
from hydra.core.global_hydra import GlobalHydra
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.errors import HydraException
from omegaconf import OmegaConf
from omegaconf.errors import OmegaConfBaseException

from tsalbp import locations
from tsalbp.instances.text import decode, parse_yaml, read_bytes
from tsalbp.model.errors import InputError, require, suggestion
from tsalbp.model.settings import build
from tsalbp.study.study import Study

_GROUPS = ("budget", "cluster", "analysis")
_BUDGETS = ("budget.seconds", "budget.iterations", "budget.evaluations")
_TEXTS = ("out", "name", "description")


def study_files() -> dict[str, Path]:
    return locations.shipped_files("experiments")


def load_study(study: str, overrides: Sequence[str] = ()) -> Study:
    path = Path(study) if Path(study).is_file() else study_files().get(study)
    if path is None:
        raise InputError(f'there is no study or file "{study}". {suggestion(study, study_files())}')
    changes = dict(map(_parse, overrides))
    try:
        with _hydra():
            values = _compose(path, changes)
        result = build(Study, values)
    except (HydraException, OmegaConfBaseException) as error:
        raise InputError(f"{study}: {str(error).strip().splitlines()[0]}") from None
    except InputError as error:
        raise InputError(f"{study}: {error}") from None
    object.__setattr__(result, "home", path.parent / (result.paths_from or ""))
    return result


def _parse(text: str) -> tuple[str, Any]:
    key, equals, value = text.lstrip("+").partition("=")
    if equals and key in _TEXTS and value != "null" and not value.startswith(("'", '"')):
        return key, value  # Hydra would read 007 as 7, and refuse accents and brackets in a path
    try:
        override = OverridesParser.create().parse_override(text)
    except HydraException:
        raise InputError(
            f'"{text}" is not an override. Write key=value or key=[a,b], with quotes around a value that holds '
            "other signs: \"instances=['a (b).csv']\"."
        ) from None
    if override.is_sweep_override():
        listed = ",".join(islice(override.sweep_string_iterator(), 20)) if override.is_range_sweep() else value
        raise InputError(f'"{text}" gives several values. Write a list as {key}=[{listed}], or use sweep.KEY=[a,b].')
    return override.key_or_group, None if override.is_delete() else override.value()


@contextmanager
def _hydra() -> Iterator[None]:
    """Hydra's set-up is global, so that of a program that calls us is put back afterwards."""
    theirs = GlobalHydra.instance().hydra
    GlobalHydra.instance().clear()
    try:
        with initialize_config_dir(str(locations.shipped("conf")), version_base="1.3"):
            yield
    finally:
        GlobalHydra.instance().hydra = theirs


def _compose(path: Path, changes: dict[str, Any]) -> Any:
    values: Any = OmegaConf.to_container(compose("base"))
    for layer in _layers(path, ()):
        _overlay(values, layer)
    if any(key in _BUDGETS for key in changes):
        _clear_budget(values)
    for key, value in changes.items():
        _apply(values, key, value)
    for stage in _stages(values).values():
        if isinstance(stage, dict) and isinstance(stage.get("budget"), str):
            stage["budget"] = _preset("budget", stage["budget"])
    return OmegaConf.to_container(OmegaConf.create(values), resolve=True)


def _layers(path: Path, children: tuple[Path, ...]) -> Iterator[dict[str, Any]]:
    """What a file's `defaults` say, in order, and then the file itself.

    Hydra's own search would let a packaged config win over the user's, and recurse for ever on a file that
    extends the packaged study of its own name.
    """
    text, lineage = decode(read_bytes(path)), (*children, path.resolve())
    require(isinstance(parse_yaml(text), dict), "a study must hold keys with values, such as algorithms and instances.")
    own: Any = OmegaConf.to_container(OmegaConf.create(text))  # which reads 1e-3 as a number, and a date as text
    defaults = own.pop("defaults", None) or []
    require(isinstance(defaults, list), "defaults must be a list, such as [moaco].")
    for item in defaults:
        if isinstance(item, dict):
            yield {str(group).removeprefix("override ").lstrip("/"): name for group, name in item.items()}
        elif item not in ("_self_", "base"):
            parent = _parent(str(item).removesuffix(".yaml"), path.parent, lineage)
            try:
                yield from _layers(parent, lineage)
            except InputError as error:
                raise InputError(f"{parent.name}: {error}") from None
    yield {"name": path.stem, **own}


def _parent(name: str, home: Path, lineage: tuple[Path, ...]) -> Path:
    files = [path for path in (home / f"{name}.yaml", study_files().get(name)) if path and path.is_file()]
    require(bool(files), f'defaults: there is no study "{name}". {suggestion(name, study_files())}')
    unused = [path for path in files if path.resolve() not in lineage]
    require(bool(unused), f'defaults: "{name}" would extend itself. Remove it from the list.')
    return unused[0]


def _overlay(values: dict[str, Any], layer: dict[str, Any]) -> None:
    for group in _GROUPS:
        if isinstance(layer.get(group), str):
            values[group] = _preset(group, layer.pop(group))
    if isinstance(layer.get("budget"), dict) and any(f"budget.{key}" in _BUDGETS for key in layer["budget"]):
        _clear_budget(values)
    # Null switches an inherited stage off. A new stage with nothing after its colon is a plain one.
    for name, stage in _stages(layer).items():
        if stage is None and name not in _stages(values):
            layer["stages"][name] = {}
    _merge(values, layer)


def _stages(values: dict[str, Any]) -> dict[str, Any]:
    return values["stages"] if isinstance(values.get("stages"), dict) else {}


def _clear_budget(values: dict[str, Any]) -> None:
    """A limit that is given replaces those that it would inherit."""
    budget = values.get("budget")
    values["budget"] = {"clock": budget.get("clock", "cpu")} if isinstance(budget, dict) else {}


def _merge(values: dict[str, Any], changes: dict[str, Any]) -> None:
    for key, value in changes.items():
        if isinstance(value, dict) and isinstance(values.get(key), dict):
            _merge(values[key], value)
        else:
            values[key] = value


def _preset(group: str, name: str) -> Any:
    presets = sorted(locations.shipped_files("conf", group))
    if name not in presets:
        raise InputError(f'there is no {group} preset "{name}". {suggestion(name, presets)}')
    return OmegaConf.to_container(compose(f"{group}/{name}")[group])


def _apply(values: dict[str, Any], key: str, value: Any) -> None:
    top, _, rest = key.partition(".")
    if key in _GROUPS and isinstance(value, str):
        value = _preset(key, value)
    # What the command line says holds for every stage.
    for stage in (stage for stage in _stages(values).values() if isinstance(stage, dict)):
        if key == "budget.clock":
            if isinstance(stage.get("budget"), str):
                stage["budget"] = _preset("budget", stage["budget"])
            if isinstance(stage.get("budget"), dict):
                stage["budget"]["clock"] = value
        elif top in ("algorithms", "instances", "seeds", "budget"):
            stage.pop(top, None)
        elif isinstance(stage.get(top), dict):
            stage[top].pop(rest, None)
    # The key of a sweep is one name, dots and all.
    parts = (
        [*match[1].split("."), match[2]] if (match := re.fullmatch(r"((?:stages\.[^.]+\.)?sweep)\.(.+)", key)) else []
    )
    *parents, leaf = parts or key.split(".")
    for parent in parents:
        if not isinstance(values.get(parent), dict):
            values[parent] = {}
        values = values[parent]
    values[leaf] = value
