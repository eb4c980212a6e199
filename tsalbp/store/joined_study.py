"""The study of a merged folder: one that asks for all that its parts asked for."""

from typing import Any

import polars as pl

Study = dict[str, Any]

_LISTS = ("algorithms", "instances", "seeds")
_BY_NAME = ("algorithm", "max_seeds", "stages")
_FREE = ("name", "description", "workers", "limits", "analysis", "sweep")  # no run depends on them, or they are joined


def joined(parts: list[Study]) -> Study:
    """Lists are united. Of other settings the first part's stand; `disputed` tells where that is not all."""
    whole = dict(parts[0]) | _united(parts)
    for key in _BY_NAME:
        whole[key] = {}
        for part in parts:
            whole[key] |= {name: value for name, value in part.get(key, {}).items() if whole[key].get(name) is None}
    staged = [_stages(part) for part in parts]
    if whole["stages"]:
        for name in dict.fromkeys(name for stages in staged for name in stages):
            own = _united([stages[name] for stages in staged if name in stages])
            differing = {key: None if own[key] == whole[key] else own[key] for key in _LISTS}
            whole["stages"][name] = (whole["stages"].get(name) or {}) | differing | {"sweep": own["sweep"]}
    return whole


def disputed(parts: list[Study]) -> dict[str, list[Any]]:
    """The settings that cannot be united and on which the parts differ, with each part's value."""
    values = [_single_settings(part) for part in parts]
    keys = dict.fromkeys(key for each in values for key in each)
    stated = {key: [each[key] for each in values if key in each] for key in keys}
    return {key: own for key, own in stated.items() if any(value != own[0] for value in own)}


def seed_list(seeds: int | list[int] | None) -> list[int]:
    return seeds if isinstance(seeds, list) else list(range(1, (seeds or 1) + 1))


def _single_settings(study: Study) -> dict[str, Any]:
    settings = {key: value for key, value in study.items() if key not in (*_LISTS, *_BY_NAME, *_FREE)}
    settings |= {f"algorithm.{name}": value for name, value in study.get("algorithm", {}).items()}
    for name, stage in study.get("stages", {}).items():
        settings |= {f"stages.{name}.{key}": v for key, v in (stage or {}).items() if key not in (*_LISTS, *_FREE)}
    return settings


def _stages(study: Study) -> dict[str, Study]:
    """What each stage that is switched on runs, with what it inherits."""
    return {
        name: {key: stage.get(key) or study.get(key) for key in _LISTS}
        | {"sweep": study.get("sweep", {}) | stage.get("sweep", {})}
        for name, stage in (study.get("stages") or {"A": {}}).items()
        if stage is not None
    }


def _united(grids: list[Study]) -> Study:
    seeds = [grid.get("seeds") for grid in grids]
    return {
        "algorithms": _union([grid.get("algorithms") for grid in grids]),
        "instances": _union([grid.get("instances") for grid in grids]),
        "seeds": seeds[0] if seeds.count(seeds[0]) == len(seeds) else sorted(_union(list(map(seed_list, seeds)))),
        "sweep": _union([grid.get("sweep", {}) for grid in grids]),
    }


def _union(values: list[Any]) -> Any:
    """Of lists or single items, in order of appearance; of mappings, key by key."""
    values = [value for value in values if value is not None]
    if not values:
        return None
    if all(isinstance(value, dict) for value in values):
        return {key: _union([each.get(key) for each in values]) for value in values for key in value}
    items = (item for value in values for item in (value if isinstance(value, list) else [value]))
    return list({repr(item): item for item in items}.values())


def add_planned(study: dict[str, Any], plan: pl.DataFrame) -> None:
    """A folder merged by version 0.1.0 holds only its first part's study, but the plan of all."""
    runs = plan.select("stage", "algorithm", "seed", "deterministic").unique(maintain_order=True)
    for (name,), cells in runs.partition_by("stage", as_dict=True).items():
        stage = (study.get("stages") or {}).get(name) or {}
        seeded = cells.filter(deterministic=False)["seed"]
        for key, planned in (("seeds", seeded), ("algorithms", cells["algorithm"])):
            holder = study if stage.get(key) is None else stage
            stated: Any = seed_list(holder.get(key)) if key == "seeds" else holder.get(key) or []
            stated = [stated] if isinstance(stated, str) else stated
            if not set(planned) <= set(stated):
                holder[key] = list(dict.fromkeys([*stated, *planned]))
