"""Composing a study with Hydra from its file, the config groups and the command line."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from hydra import compose, initialize_config_dir
from hydra.core.config_store import ConfigStore
from hydra.core.global_hydra import GlobalHydra
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.errors import HydraException
from omegaconf import OmegaConf
from omegaconf.errors import OmegaConfBaseException

from tsalbp import folders
from tsalbp.campaign.study import Study
from tsalbp.instances.text import decode, parse_yaml, read_bytes
from tsalbp.model.errors import InputError, suggestion
from tsalbp.model.settings import build

_GROUPS = ("budget", "cluster", "analysis")
_BUDGETS = ("budget.seconds", "budget.iterations", "budget.evaluations")
_ENTRY = "tsalbp_entry"


def study_files() -> dict[str, Path]:
    return {path.stem: path for path in sorted(folders.shipped("experiments").glob("*.yaml"))}


def load_study(study: str, overrides: Sequence[str] = ()) -> Study:
    path = Path(study) if Path(study).is_file() else study_files().get(study)
    if path is None:
        raise InputError(f'there is no study or file "{study}". {suggestion(study, study_files())}')
    changes = dict(map(_parse, overrides))
    try:
        own = parse_yaml(decode(read_bytes(path)))
        if not isinstance(own, dict):
            raise InputError("a study must hold keys with values, such as algorithms and instances.")
        with _hydra():
            values = _compose({"name": path.stem, **own}, path.parent, changes)
        result = build(Study, values)
    except (HydraException, OmegaConfBaseException) as error:
        raise InputError(f"{study}: {str(error).strip().splitlines()[0]}") from None
    except InputError as error:
        raise InputError(f"{study}: {error}") from None
    object.__setattr__(result, "home", path.parent)
    return result


def _parse(text: str) -> tuple[str, Any]:
    try:
        override = OverridesParser.create().parse_override(text)
    except HydraException:
        raise InputError(
            f'"{text}" is not an override. Write key=value or key=[a,b], with quotes around a value that holds '
            "other signs: out=\"'a (b)'\"."
        ) from None
    if override.is_sweep_override():
        key, _, values = text.partition("=")
        raise InputError(f'"{text}" gives several values. Write a list as {key}=[{values}], or use sweep.KEY=[a,b].')
    return override.key_or_group, None if override.is_delete() else override.value()


@contextmanager
def _hydra() -> Iterator[None]:
    """Hydra's set-up is global, so that of a program that calls us is put back afterwards."""
    theirs = GlobalHydra.instance().hydra
    GlobalHydra.instance().clear()
    try:
        with initialize_config_dir(str(folders.shipped("conf")), version_base="1.3"):
            yield
    finally:
        GlobalHydra.instance().hydra = theirs


def _compose(own: dict[str, Any], home: Path, changes: dict[str, Any]) -> Any:
    defaults = own.pop("defaults", None) or []
    if not isinstance(defaults, list):
        raise InputError("defaults must be a list, such as [moaco].")
    search = [f"file://{folder.resolve()}" for folder in (home, folders.shipped("experiments"))]
    entry = {"defaults": ["base", *(item for item in defaults if item != "_self_")], "hydra": {"searchpath": search}}
    # The user's file is passed by content, as a packaged config of the same name would silently win over it.
    ConfigStore.instance().store(_ENTRY, entry | {"defaults": [*entry["defaults"], "_self_"]})
    values: Any = OmegaConf.to_container(compose(_ENTRY))
    if isinstance(own.get("budget"), dict) and any(f"budget.{key}" in _BUDGETS for key in own["budget"]):
        _clear_budget(values)
    _merge(values, own)
    if any(key in _BUDGETS for key in changes):
        _clear_budget(values)
    for key, value in changes.items():
        _apply(values, key, value)
    for group in _GROUPS:
        if isinstance(values.get(group), str):
            values[group] = _preset(group, values[group])
    return OmegaConf.to_container(OmegaConf.create(values), resolve=True)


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
    presets = sorted(path.stem for path in (folders.shipped("conf") / group).glob("*.yaml"))
    if name not in presets:
        raise InputError(f'there is no {group} preset "{name}". {suggestion(name, presets)}')
    return OmegaConf.to_container(compose(f"{group}/{name}")[group])


def _apply(values: dict[str, Any], key: str, value: Any) -> None:
    top, _, rest = key.partition(".")
    if key in _GROUPS and isinstance(value, str):
        value = _preset(key, value)
    if key in ("out", "name") and value is not None:
        value = str(value)
    # What the command line says holds for every stage.
    for stage in values["stages"].values() if isinstance(values.get("stages"), dict) else ():
        if isinstance(stage, dict) and top in ("algorithms", "instances", "seeds", "budget"):
            if top != "budget" or rest != "clock":
                stage.pop(top, None)
        elif isinstance(stage, dict) and isinstance(stage.get(top), dict):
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
