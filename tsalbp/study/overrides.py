"""Overrides in Hydra's grammar, and what stands here for those of Hydra's habits that do not apply."""

import re
import shlex
from collections.abc import Sequence
from itertools import islice
from typing import Any

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Override
from hydra.errors import HydraException

from tsalbp.model.errors import InputError, require
from tsalbp.model.settings import setting_types
from tsalbp.study.study import MAX_RUNS, Study

DELETED = object()
"""The value of `~key`."""

_TEXTS = ("out", "name", "description", "shard", "cluster.slurm.partition", "cluster.slurm.account")
_LISTS = ("algorithms", "instances", "seeds")
_SWEEPABLE = ("problem", "generator", "tools", "algorithm")
_MOST_SHOWN = 20


def parse(text: str) -> tuple[str, Any]:
    """The key and its value. `+key` and `++key` mean `key`, since a study needs no leave to add one."""
    key, _, value = text.lstrip("+").partition("=")
    refuse_hydra_key(key.lstrip("~"), value)
    if _is_text(text):
        return key, value  # Hydra would read 007 as 7, and refuse accents and brackets in a path
    if key == "cluster.slurm.options" and (options := re.fullmatch(r"\[(--.*)\]|(--.*)", value, re.DOTALL)):
        return key, re.split(r",\s*(?=--)", options[1] or options[2])  # Hydra wants quotes around each --name=value
    override = _parsed(text)
    if override.is_sweep_override():
        raise InputError(f'"{text}" gives several values. {_advice(override)}')
    return override.key_or_group, DELETED if override.is_delete() else override.value()


def as_one_study(texts: Sequence[str]) -> list[str]:
    """What `--multirun` makes of overrides: the lists and sweeps by which one study holds all of Hydra's jobs."""
    rewritten = []
    for text in texts:
        override = None if _is_text(text) or text.lstrip("+~").startswith("hydra") else _parsed(text)
        if override and override.is_sweep_override() and (key := _listing_key(override.key_or_group)):
            rewritten.append(f"{key}=[{','.join(_values(override, MAX_RUNS))}]")
        else:
            rewritten.append(text)
    return rewritten


def refuse_hydra_key(key: str, value: object = "") -> None:
    if not re.match(r"hydra($|[./])", key):
        return
    if key in ("hydra.run.dir", "hydra.sweep.dir"):
        advice = f"Write {shlex.quote(f'out={value}')} instead."
    elif "launcher" in key:
        advice = "Write workers=N for the runs at a time, and cluster=NAME for where they run."
    elif "sweeper" in key or key == "hydra.mode":
        advice = "Write sweep.KEY=[a,b] for a grid of values."
    else:
        advice = "Drop it. The results folder is out=DIR, and a grid of values is sweep.KEY=[a,b]."
    raise InputError(f'"{key}" has no effect, as tsalbp uses Hydra only to compose a study. {advice}')


def _is_text(text: str) -> bool:
    key, equals, value = text.lstrip("+").partition("=")
    return bool(equals) and key in _TEXTS and value != "null" and not value.startswith(("'", '"'))


def _parsed(text: str) -> Override:
    try:
        return OverridesParser.create().parse_override(text)
    except HydraException:
        raise InputError(
            f'"{text}" is not an override. Write key=value or key=[a,b], with quotes around a value that holds '
            "other signs: \"instances=['a (b).csv']\"."
        ) from None


def _values(override: Override, most: int) -> list[str]:
    is_listed = override.is_choice_sweep() or override.is_range_sweep()
    require(is_listed, f'"{override.input_line}" does not list its values. Write them as a,b or as range(1,5).')
    return list(islice(override.sweep_string_iterator(), most))


def _listing_key(key: str) -> str | None:
    """The key that takes a list of this key's values, if there is one."""
    stage, own = re.fullmatch(r"(stages\.[^.]+\.)?(.*)", key).groups("")  # type: ignore[union-attr]
    top, _, rest = own.partition(".")
    if own in _LISTS or top == "sweep":
        return key
    if own == "algorithm":
        return f"{stage}algorithms"
    if (top in _SWEEPABLE and rest) or not (stage or top in setting_types(Study)):
        return f"{stage}sweep.{own}"
    return None


def _advice(override: Override) -> str:
    key, values = override.key_or_group, _values(override, _MOST_SHOWN)
    listed, listing = f"[{','.join(values)}]", _listing_key(key)
    if listing == key or key.endswith((".minimize", ".without", ".published", ".command")):
        return f"Write a list as '{key}={listed}'."
    if listing:
        return f"To try each, add -m, or write '{listing}={listed}'."
    if key.partition(".")[0] == "budget":
        stages = " ".join(f"+stages.s{number}.{key}={value}" for number, value in enumerate(values, 1))
        return f"A budget cannot be swept, but each can have a stage: {stages}"
    commands = ", then ".join(f"{key}={value} out=results/{number}" for number, value in enumerate(values[:2], 1))
    return f"{key} cannot be swept, so run the study once for each: {commands}."
