"""The study that a results folder holds, as a start for composing it again."""

import os
from collections.abc import Collection
from dataclasses import fields
from typing import Any

import polars as pl

from tsalbp.model.errors import require
from tsalbp.store.folder import Folder
from tsalbp.store.joined_study import add_planned
from tsalbp.store.schema import TRAINING
from tsalbp.study.study import Study


class ResumedStudy(Study):
    """A folder's study with overrides. Its instances and code come from the folder, not from the files it names."""

    before: Study
    """Without the overrides."""
    changed: Collection[str]
    """The keys of the overrides."""
    trust: bool
    """Whether code from the folder may run."""

    @classmethod
    def of(cls, study: Study, before: Study, changed: Collection[str], trust: bool) -> "ResumedStudy":
        resumed = cls(**{field.name: getattr(study, field.name) for field in fields(study) if field.init})
        vars(resumed).update(before=before, changed=changed, trust=trust)
        return resumed

    def changes(self, *keys: str) -> bool:
        """Whether an override sets one of these keys, or anything above or below one."""
        pairs = ((f"{key}.", f"{changed}.") for key in keys for changed in self.changed)
        return any(one.startswith(other) or other.startswith(one) for one, other in pairs)


def stored_values(folder: Folder) -> dict[str, Any]:
    values = folder.manifest().get("study")
    require(isinstance(values, dict), f"{folder.path}/study.json holds no study. Restore it from a copy.")
    values = {key: value for key, value in dict(values or {}).items() if key not in ("out", "cluster")}
    if isinstance(values.get("workers"), int) and values["workers"] > (os.cpu_count() or 1):
        values["workers"] = None  # it was meant for a larger machine
    plan = pl.DataFrame(folder.plan())
    add_planned(values, plan.filter(pl.col("stage") != TRAINING) if "tuning" in folder.manifest() else plan)
    if shard := folder.manifest().get("shard"):
        values["shard"] = shard
    if slurm := folder.manifest().get("slurm"):
        values["cluster"] = {"slurm": slurm}
    return dict(_literal(values)) | {"out": _literal(os.fspath(folder.path))}


def _literal(value: Any) -> Any:
    """It was resolved once, so what still looks like an interpolation is text."""
    if isinstance(value, dict):
        return {key: _literal(part) for key, part in value.items()}
    if isinstance(value, list):
        return list(map(_literal, value))
    return value.replace("${", r"\${") if isinstance(value, str) else value
