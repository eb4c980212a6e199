"""AMPL data files, as written for the models of the papers."""

import re
import warnings
from typing import Any

from tsalbp.instances.formats.document import from_document
from tsalbp.model.errors import InputError, InputWarning, require
from tsalbp.model.instance import Instance

STATEMENT = re.compile(r"^[ \t]*(param|set)\b[^\n;]{0,200}:=", re.MULTILINE)
_NAMES = {
    **dict.fromkeys(("t", "d", "time", "duration"), "time"),
    **dict.fromkeys(("c", "C", "CT", "ct", "cycle_time"), "cycle_time"),
    **dict.fromkeys(("P", "Pred", "PRED", "pred", "PREC", "Prec", "prec"), "after"),
    **{"a": "areas", "A": "area", "ss": "space_limit", "T": "tools", "at": "tool_areas", "n": "size", "N": "size"},
}
_SCALARS = {"cycle_time": "the cycle time", "area": "the area limit", "space_limit": "the space limit", "size": "n"}


def _kind_of(name: str, keyword: str) -> str | None:
    """As a set, A holds the arcs, and the name of any other single number means something else."""
    kind = _NAMES.get(name)
    if keyword == "set" and kind in _SCALARS:
        return "after" if name == "A" else None
    return kind


def _statements(text: str, source: str) -> dict[str, dict[str, list[str]]]:
    """The values of each known name, by index; a scalar's index is empty."""
    *statements, rest = re.sub(r"#[^\n]*", "", text).split(";")
    require(rest.strip() in ("", "end"), "its last statement has no closing semicolon. Is the file cut short?")
    found: dict[str, dict[str, list[str]]] = {}
    for statement in (each.strip() for each in statements if each.strip() not in ("", "data", "end")):
        head, _, body = statement.partition(":=")
        match = re.fullmatch(r"(param|set)[\s:]+(\w[\w\s]*)(?:\[([^\]]+)\])?", head.strip())
        if not match:
            raise InputError(f'"{statement[:40]}" is not a param or set with := and its values.')
        names, values = match[2].split(), re.findall(r"[^\s,()\[\]'\"]+", body)
        kinds = [_kind_of(name, match[1]) for name in names]
        if unknown := [name for name, kind in zip(names, kinds) if not kind]:
            warnings.warn(f"{source}: {match[1]} {' '.join(unknown)} is ignored.", InputWarning, stacklevel=2)
        if not any(kinds):
            continue
        if kinds[0] and (match[3] or (match[1] == "param" and len(values) == 1)):
            found.setdefault(kinds[0], {})[(match[3] or "").strip("'\" ")] = values
            continue
        width = len(names) + 1
        require(len(values) % width == 0, f"the values of {' '.join(names)} do not come in rows of {width}.")
        for row in zip(*[iter(values)] * width):
            for kind, value in zip(kinds, row[1:]):
                is_arc = kind == "after" and match[1] == "set"  # a param gives a task's predecessor instead
                key, item = (value, row[0]) if is_arc else (row[0], value)
                if kind:
                    found.setdefault(kind, {}).setdefault(key, []).append(item)
    return found


def read_ampl(text: str, name: str) -> Instance:
    found = _statements(text, name)
    times, tools = found.get("time", {}), {key: " ".join(area) for key, area in found.get("tool_areas", {}).items()}
    require(bool(times), "it has no task times: param t (or d).")
    for key, what in _SCALARS.items():
        require(found.get(key, {}).keys() <= {""}, f"{what} must be one number, not one per task.")
    scalars = {key: " ".join(values[""]) for key, values in found.items() if "" in values}
    require(
        scalars.get("size", str(len(times))) == str(len(times)), f"n is not the {len(times)} tasks that have a time."
    )
    for key in ("after", "areas", "tools"):
        stray = sorted(found.get(key, {}).keys() - times.keys())
        require(not stray, f'it has values for the task "{"".join(stray[:1])}", which has no time.')
    tasks: list[dict[str, Any]] = []
    for task, time in times.items():
        after = [before for before in found.get("after", {}).get(task, []) if before != "0" or "0" in times]
        needs = [tool for tool in found.get("tools", {}).get(task, []) if tool != "0"]
        tasks.append({"name": task, "time": " ".join(time), "after": after, "tools": needs})
        if "areas" in found:
            tasks[-1]["area"] = " ".join(found["areas"].get(task, ["missing"]))
    limits = {key: scalars.get(key) for key in ("cycle_time", "area", "space_limit")}
    return from_document({"tasks": tasks, "tools": {k: v for k, v in tools.items() if k != "0"}, **limits}, name)
