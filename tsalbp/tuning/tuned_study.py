"""The study in which the winner meets the default, and its file."""

from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import yaml

from tsalbp.instances.loading import split_name
from tsalbp.study.cases import Case
from tsalbp.study.study import Study

_KEPT = (
    *("name", "description", "algorithms", "algorithm", "max_seeds", "instances", "seeds", "budget"),
    *("problem", "generator", "tools", "sweep", "stop_at_optimum", "threads", "limits", "analysis"),
)
_PATHS = ("_target_", "demand", "precedences", "from_line")


def with_winner(test: Study, default: str, parameters: dict[str, Any]) -> Study:
    """`test` runs the default alone. The winner is added before it, as NAME-tuned."""
    name, defined = f"{default}-tuned", test.algorithm.get(default, {})
    while name in test.algorithm:  # a study that was itself tuned may be tuned again
        name += "-again"
    base = {} if defined.keys() & {"base", "_target_", "command"} else {"base": default}
    seeds = {name: test.max_seeds[default]} if default in test.max_seeds else {}
    return changed(
        test,
        algorithms=(name, default),
        algorithm={name: base | defined | parameters} | test.algorithm,
        max_seeds=test.max_seeds | seeds,
    )


def changed(study: Study, **changes: Any) -> Study:
    other = replace(study, **changes)
    object.__setattr__(other, "home", study.home)
    return other


def text_of(study: Study, cases: list[Case]) -> str:
    """It lists the instances one by one, and finds its files from any working folder."""
    values, plain = asdict(study), asdict(Study())
    entries = {case.label: _entry(case, study.home) for case in cases}
    values |= {"name": f"{study.name}-tuned", "instances": list(entries.values())}
    values["budget"] = {key: value for key, value in values["budget"].items() if value is not None}
    for section in ("limits", "analysis"):
        values[section] = {key: value for key, value in values[section].items() if value != plain[section][key]}
    kept = {key: values[key] for key in _KEPT if values[key] not in (plain[key], {})}
    kept["paths_from"] = str(study.home.resolve())
    text = yaml.dump(_portable(kept, study.home), Dumper=_Dumper, sort_keys=False, allow_unicode=True, width=120)
    return f"# The tuned parameters and the default, on the test instances. Written by `tsalbp tune`.\n{text}"


class _Dumper(yaml.SafeDumper):
    def represent_str(self, data: str) -> yaml.ScalarNode:
        """The study's reader would take 1e3 for a number, and ${x} for a reference to another key."""
        style = "'" if data[:1].isdigit() else None
        return self.represent_scalar("tag:yaml.org,2002:str", data.replace("${", "\\${"), style)


_Dumper.add_representer(str, _Dumper.represent_str)


def _entry(case: Case, home: Path) -> Any:
    label, name, settings = case.entry
    source, cycle_time = split_name(name)
    name = _anchored(source, home) + ("" if cycle_time is None else f"@{cycle_time}")
    return name if label == name and not settings else {"name": name, "label": label, **settings}


def _anchored(path: str, home: Path) -> str:
    """A file that was found in the working folder, and not beside the study, needs its full path."""
    return str(Path(path).absolute()) if Path(path).is_file() and not (home / path).is_file() else path


def _portable(value: Any, home: Path, key: str = "") -> Any:
    if isinstance(value, dict):
        return {name: _portable(part, home, name) for name, part in value.items()}
    if isinstance(value, list | tuple):
        return [_portable(part, home, key) for part in value]
    if key not in _PATHS or not isinstance(value, str):
        return value
    file, colon, kind = value.rpartition(":") if key == "_target_" else (value, "", "")
    return _anchored(file, home) + colon + kind
