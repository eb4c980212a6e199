"""Benchmark instances, which may not be passed on: telling them, and making them again from a note of their name.

A note holds what the user added to the benchmark, and none of the benchmark's times, areas or precedences.
"""

import json
from fractions import Fraction
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any

from tsalbp.instances import benchmarks
from tsalbp.instances.files import read_file
from tsalbp.instances.formats.document import to_document
from tsalbp.model.errors import InputError
from tsalbp.model.identity import digest
from tsalbp.model.numbers import exact, written

Document = dict[str, Any]

_FROM_BENCHMARK = ("time", "area", "after", "plan_times")


def is_instance(document: Document, instance_id: str) -> bool:
    """Whether it is the one that a study gave this id."""
    content = {key: value for key, value in document.items() if key not in ("name", "format_version")}
    return digest(content) == instance_id


def fingerprint(document: Document) -> str:
    """Of the times alone, which tell a benchmark whatever its file is called and whatever was added to it."""
    return sha256(json.dumps([task["time"] for task in document["tasks"]]).encode()).hexdigest()[:16]


@cache
def _names() -> dict[str, str]:
    """By `fingerprint`, for every name in the catalogue."""
    lines = Path(benchmarks.__file__).with_name("fingerprints.txt").read_text("utf-8").splitlines()
    return dict(map(str.split, lines))


def benchmark_in(document: Document) -> str | None:
    name = document.get("name", "")
    return _names().get(fingerprint(document)) or (name if name in benchmarks.catalogue() else None)


def note_of(document: Document, benchmark: str) -> Document:
    """It needs no benchmark file, but without one it cannot tell what the user changed of the benchmark's own."""
    tasks, file = document["tasks"], benchmarks.local_file(benchmark)
    original = to_document(read_file(file))["tasks"] if file else None
    note: Document = {
        "benchmark": benchmark,
        "instance": {key: value for key, value in document.items() if key != "tasks"},
        "tasks": [{key: value for key, value in task.items() if key not in _FROM_BENCHMARK} for task in tasks],
        "areas": _source_of_areas(document, benchmark, original),
        "plans": [name for name in tasks[0].get("plan_times", {}) if benchmark.startswith("ntigen/")],
    }
    for task, noted in zip(tasks, note["tasks"]):
        if note["areas"] == "listed":
            noted["area"] = task["area"]
        if "plan_times" in task and not note["plans"]:  # the user's own, of which many repeat the task's time
            own = task["plan_times"].items()
            noted["plan_times"] = {plan: None if time == task["time"] else time for plan, time in own}
    if original and len(original) == len(tasks):
        note["changed_arcs"] = sorted(_arcs(tasks) ^ _arcs(original))
    return note


def _source_of_areas(document: Document, benchmark: str, original: list[Document] | None) -> str | None:
    tasks = document["tasks"]
    if "area" not in tasks[0]:
        return None
    sources = ["reversed", "times", *(["benchmark"] if original and "area" in original[0] else [])]
    for source in sources:
        for kind in (source, f"{source}, less tools"):
            if _areas(kind, document, original or tasks) == [task["area"] for task in tasks]:
                return kind
    if benchmark.startswith("ntigen/") and not original:
        return "benchmark, less tools"
    return "listed"


def _areas(kind: str, document: Document, original: list[Document]) -> list[Any]:
    """Generated tools take their areas out of their tasks' own."""
    source, _, less_tools = kind.partition(", ")
    values = [exact(task["area" if source == "benchmark" else "time"], "a number") for task in original]
    areas = []
    for task, value in zip(document["tasks"], values[::-1] if source == "reversed" else values):
        tools = task.get("tools", ()) if less_tools else ()
        areas.append(written(value - sum((exact(document["tools"][tool], tool) for tool in tools), Fraction())))
    return areas


def _arcs(tasks: list[Document]) -> set[tuple[int, int]]:
    position = {task["name"]: index for index, task in enumerate(tasks)}
    return {(position[before], index) for index, task in enumerate(tasks) for before in task.get("after", ())}


def restored(record: dict[str, Any]) -> Document:
    """The instance of an entry of problems.json. An error's message goes on from "there is no copy, and"."""
    note = record.get("withheld")
    if not isinstance(note, dict) or note.get("benchmark") not in benchmarks.catalogue():
        raise InputError("no note of a benchmark that stands for it. Restore instances/, or run the study's file.")
    file = benchmarks.fetch(note["benchmark"])
    try:
        document = _applied(note, to_document(read_file(file))["tasks"])
    except (LookupError, TypeError, ValueError):
        document = {}
    if not is_instance(document, record["instance_id"]):
        raise InputError(
            f"{note['benchmark']} in {file} differs from the instance that the runs were made on. "
            "Replace that file with the published one, or ask the author for theirs."
        )
    return document


def _applied(note: Document, original: list[Document]) -> Document:
    tasks = [noted | {"time": task["time"]} for noted, task in zip(note["tasks"], original, strict=True)]
    document: Document = note["instance"] | {"tasks": tasks}
    if note["areas"] not in (None, "listed"):
        for task, area in zip(tasks, _areas(note["areas"], document, original)):
            task["area"] = area
    for before, index in sorted(_arcs(original) ^ set(map(tuple, note.get("changed_arcs", ())))):
        tasks[index].setdefault("after", []).append(tasks[before]["name"])
    for task, theirs in zip(tasks, original):
        own = {plan: task["time"] if time is None else time for plan, time in task.get("plan_times", {}).items()}
        if times := own or {plan: theirs["plan_times"][plan] for plan in note["plans"]}:
            task["plan_times"] = times
    return document
