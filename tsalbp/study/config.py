"""Composing a study with Hydra from its file, the config groups and the command line."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from hydra import compose, initialize_config_dir
from hydra.core.global_hydra import GlobalHydra
from hydra.errors import HydraException
from omegaconf import MISSING, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from tsalbp import locations
from tsalbp.instances.text import decode, parse_yaml, read_bytes
from tsalbp.model.errors import InputError, require, suggestion
from tsalbp.model.settings import build
from tsalbp.store.folder import Folder
from tsalbp.study.overrides import DELETED, parse, refuse_hydra_key
from tsalbp.study.plain import plain_copy
from tsalbp.study.stored_study import ResumedStudy, stored_values
from tsalbp.study.study import Study

Source = Path | Folder | Mapping[str, Any]

_GROUPS = ("budget", "cluster", "analysis")
_BUDGETS = ("budget.seconds", "budget.iterations", "budget.evaluations")


def study_files() -> dict[str, Path]:
    return locations.shipped_files("experiments")


def load_study(study: str | Mapping[str, Any], overrides: Sequence[str] = (), *, trust: bool = False) -> Study:
    """From a file, a packaged study, a results folder or a dict. `trust` lets a folder's own code run."""
    source, changes = _source(study), dict(map(parse, overrides))
    with _about(study):
        result = _study(source, changes)
        if result.cluster.kind != "slurm" and "cluster" not in changes:
            unused = [key for key in changes if key.startswith("cluster.slurm")]
            require(not unused, f"{''.join(unused[:1])} is set, but the study would run here. Add cluster=slurm.")
        if isinstance(source, Folder):
            stays = result.folder.resolve() == source.path.resolve()
            require(stays, "a folder's new runs go into that folder. Drop out=, or copy the folder and run the copy.")
            options, is_own = result.cluster.slurm.options, trust or "cluster.slurm.options" in changes
            require(
                is_own or not options or result.cluster.kind != "slurm",
                f"it holds options for sbatch, which can run code: {' '.join(options)}. Add --trust to use them.",
            )
            return ResumedStudy.of(result, _study(source, {}), list(changes), trust)
    home = source.parent if isinstance(source, Path) else Path()
    object.__setattr__(result, "home", home / (result.paths_from or ""))
    return result


def composed_yaml(study: str, overrides: Sequence[str] = (), *, resolve: bool = False) -> str:
    """The study as Hydra's `--cfg job` prints it: not yet checked, and with any `???` still in it."""
    source, changes = _source(study), dict(map(parse, overrides))
    with _about(study):
        return OmegaConf.to_yaml(_compose(source, changes), resolve=resolve)


def _source(study: str | Mapping[str, Any]) -> Source:
    if not isinstance(study, str):
        return study
    if Path(study).is_file():
        return Path(study)
    if study in study_files():
        return study_files()[study]
    if study and Path(study).is_dir():
        return Folder.existing(Path(study))
    raise InputError(f'there is no study or file "{study}". {suggestion(study, study_files())}')


@contextmanager
def _about(study: object) -> Iterator[None]:
    name = study if isinstance(study, str) else "the study"
    try:
        with _hydra():
            yield
    except (HydraException, OmegaConfBaseException) as error:
        raise InputError(f"{name}: {str(error).strip().splitlines()[0]}") from None
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def _study(source: Source, changes: dict[str, Any]) -> Study:
    values = _compose(source, changes)
    if missing := list(_missing(values)):
        asked = " ".join(f"{key}=..." for key in missing)
        raise InputError(f"it leaves {' and '.join(missing)} open with ???. Give a value as an override: {asked}")
    return build(Study, OmegaConf.to_container(OmegaConf.create(values), resolve=True))


def _missing(value: Any, key: str = "") -> Iterator[str]:
    if isinstance(value, dict | list):
        for name, part in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _missing(part, f"{key}.{name}" if key else str(name))
    elif value == MISSING:
        yield key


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


def _compose(source: Source, changes: dict[str, Any]) -> dict[str, Any]:
    values: Any = OmegaConf.to_container(compose("base"))
    if isinstance(source, Folder):
        values |= stored_values(source)
    else:
        for layer in _file_layers(source, ()) if isinstance(source, Path) else _dict_layers(source):
            _overlay(values, layer)
    if any(key in _BUDGETS and value is not DELETED for key, value in changes.items()):
        _clear_budget(values)
    for key, value in changes.items():
        _apply(values, key, value)
    for stage in _stages(values).values():
        if isinstance(stage, dict) and _names_preset(stage.get("budget")):
            stage["budget"] = _preset("budget", stage["budget"])
    return dict(values)


def _file_layers(path: Path, children: tuple[Path, ...]) -> Iterator[dict[str, Any]]:
    text = decode(read_bytes(path))
    require(isinstance(parse_yaml(text), dict), "a study must hold keys with values, such as algorithms and instances.")
    own: Any = OmegaConf.to_container(OmegaConf.create(text))  # which reads 1e-3 as a number, and a date as text
    return _layers({"name": path.stem} | own, path.parent, (*children, path.resolve()))


def _dict_layers(values: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
    own = plain_copy(OmegaConf.to_container(values, resolve=True) if OmegaConf.is_config(values) else values)
    return _layers({"name": "study"} | own, Path(), ())


def _layers(own: dict[str, Any], home: Path, lineage: tuple[Path, ...]) -> Iterator[dict[str, Any]]:
    """What a study's `defaults` say, in order, with its own keys at `_self_` or else last.

    Hydra's own search would let a packaged config win over the user's, and recurse for ever on a file that
    extends the packaged study of its own name.
    """
    defaults, name = own.pop("defaults", None) or [], own.pop("name")
    require(isinstance(defaults, list), "defaults must be a list, such as [moaco].")
    _refuse_hydra_section(own)
    place = defaults.index("_self_") if "_self_" in defaults else len(defaults)
    # Hydra wants `override group: name` last in the list, and yet lets the file's own keys win over it.
    later = [item for item in defaults[place:] if not _is_override(item)]
    for item in (*defaults[:place], *filter(_is_override, defaults[place:]), *(later or ["_self_"])):
        if isinstance(item, dict):
            layer = {str(group).removeprefix("override ").lstrip("/"): choice for group, choice in item.items()}
            for group in layer:
                refuse_hydra_key(group)
            yield layer
        elif item == "_self_":
            yield own
        elif item != "base":
            parent = _parent(str(item).removesuffix(".yaml"), home, lineage)
            try:
                yield from _file_layers(parent, lineage)
            except InputError as error:
                raise InputError(f"{parent.name}: {error}") from None
    yield {"name": name}  # or it would write into the folder of a study that it extends


def _is_override(item: object) -> bool:
    return isinstance(item, dict) and all(str(group).startswith("override ") for group in item)


def _refuse_hydra_section(values: dict[str, Any]) -> None:
    key, value = "hydra", values.get("hydra")
    while isinstance(value, dict) and value:
        name, value = next(iter(value.items()))
        key += f".{name}"
    if "hydra" in values:
        refuse_hydra_key(key, value)


def _parent(name: str, home: Path, lineage: tuple[Path, ...]) -> Path:
    files = [path for path in (home / f"{name}.yaml", study_files().get(name)) if path and path.is_file()]
    require(bool(files), f'defaults: there is no study "{name}". {suggestion(name, study_files())}')
    unused = [path for path in files if path.resolve() not in lineage]
    require(bool(unused), f'defaults: "{name}" would extend itself. Remove it from the list.')
    return unused[0]


def _overlay(values: dict[str, Any], layer: dict[str, Any]) -> None:
    for group in _GROUPS:
        if _names_preset(layer.get(group)):
            values[group] = _preset_over(values, group, layer.pop(group))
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


def _names_preset(value: object) -> bool:
    return isinstance(value, str) and value != MISSING


def _preset(group: str, name: str) -> Any:
    presets = sorted(locations.shipped_files("conf", group))
    if name not in presets:
        raise InputError(f'there is no {group} preset "{name}". {suggestion(name, presets)}')
    return OmegaConf.to_container(compose(f"{group}/{name}")[group])


def _preset_over(values: dict[str, Any], group: str, name: str) -> Any:
    """A preset replaces its group, but a site's settings for Slurm stay for whenever Slurm is chosen."""
    earlier = values[group] if isinstance(values.get(group), dict) else {}
    return _preset(group, name) | {key: value for key, value in earlier.items() if (group, key) == ("cluster", "slurm")}


def _apply(values: dict[str, Any], key: str, value: Any) -> None:
    top, _, rest = key.partition(".")
    if key in _GROUPS and _names_preset(value):
        value = _preset_over(values, key, value)
    # What the command line says holds for every stage.
    for stage in (stage for stage in _stages(values).values() if isinstance(stage, dict)):
        if top == "budget" and value is DELETED and isinstance(stage.get(top), dict) and rest:
            stage[top].pop(rest, None)
        elif key == "budget.clock" and value is not DELETED:
            if _names_preset(stage.get("budget")):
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
    holder: Any = values
    for parent in parents:
        place = _place(holder, parent, key)
        if not isinstance(holder[place] if isinstance(holder, list) else holder.get(place), dict | list):
            holder[place] = {}
        holder = holder[place]
    place = _place(holder, leaf, key)
    if value is not DELETED:
        holder[place] = value
    elif isinstance(holder, list) or (leaf in holder and not (parts or key.startswith("stages."))):
        del holder[place]
    else:
        holder[place] = None  # which switches off a stage or a sweep, also where it would be inherited


def _place(holder: Any, name: str, key: str) -> Any:
    """Hydra reaches into a list by number, as in `instances.0.cycle_time`."""
    if not isinstance(holder, list):
        return name
    is_item = name.isdecimal() and int(name) < len(holder)
    require(is_item, f'{key}: "{name}" is no place in a list of {len(holder)}. Count from 0, or give the whole list.')
    return int(name)
