"""Reading today's line, which may break the limits, lack new tasks and hold dropped ones."""

import warnings
from collections.abc import Iterable
from difflib import get_close_matches
from pathlib import Path

from tsalbp.instances.loading import split_name
from tsalbp.instances.options import Reading
from tsalbp.instances.tables.grid import enumerated, quoted
from tsalbp.instances.tables.labels import label_of
from tsalbp.instances.tables.values import Names, key_of
from tsalbp.lines.reading import Claimed, LineFile
from tsalbp.model.errors import InputError, InputWarning, count, require
from tsalbp.model.instance import MAX_TASKS, Instance

_MOST_NAMED = 12


def read_today(name: str, instance: Instance, reading: Reading | None = None, home: Path = Path()) -> dict[str, int]:
    """Stations from 1, by the instance's names of the tasks. A file in `home` comes before one in this folder."""
    file, path, number = _opened(name, reading or Reading(), home)
    lines = file.lines(instance, may_lack_tasks=True)
    with file.blamed():
        if number is not None and number not in lines:
            raise InputError(f'it has no line "{number}". After the @, give one of {enumerated(list(lines))}.')
        chosen = next(iter(lines)) if number is None else number
        today = _stations(lines[chosen], instance)
    if number is None and len(lines) > 1:
        file.source.note(
            f"took the first of its {len(lines):,} lines for today's ({path}@{list(lines)[1]} is the next)."
        )
    for note in (*_changes(today, instance), *_gaps(today)):
        file.source.note(note)
    return today


def refuse_other_labels(name: str, instance: Instance, reading: Reading, lines: Iterable[Claimed]) -> None:
    """Each file's labels are numbered by themselves. Moves can be counted only if both came out alike."""
    with warnings.catch_warnings(action="ignore", category=InputWarning):
        own = _opened(name, reading, Path())[0].lines(instance, may_lack_tasks=True).values()
    for line in lines:
        for today in own:
            pairs = {
                (station, label_of(text, 0, "").value): text
                for each in (today, line)
                for station, text in each.labels.items()
            }
            for (station, value), text in pairs.items():
                require(
                    all((station == other) == (value == its_value) for other, its_value in pairs),
                    f"the line and {name} do not have the same station labels, so {quoted(text)} has no one place in "
                    "both. Number the stations 1, 2, 3 in both files.",
                )


def _opened(name: str, reading: Reading, home: Path) -> tuple[LineFile, str, str | None]:
    """With its path, and the number of the line after an @."""
    path, number = (name, None) if (home / name).is_file() else split_name(name)
    return LineFile(home / path if (home / path).is_file() else Path(path), reading), path, number


def _stations(line: Claimed, instance: Instance) -> dict[str, int]:
    known, today, places = Names(list(instance.tasks)), dict[str, int](), dict[str, str]()
    for row in line.rows:
        if not row.get("task") or row["station"] in ("", "None"):
            continue
        task, station = known.spelling(row["task"]) or str(row["task"]), key_of(row["station"])
        where = f"{row['place']}: " if "place" in row else ""
        if task in today:
            first = f", here and in {places[task]}" if where else ""
            raise InputError(f"{where}task {quoted(task)} is placed twice{first}. Keep one of the two.")
        require(
            station.isascii() and station.isdecimal() and len(station) < 10 and 1 <= int(station) <= MAX_TASKS,
            f"{where}task {quoted(task)} is at station {quoted(row['station'])}. Number the stations 1, 2, 3.",
        )
        today[task], places[task] = int(station), row.get("place", "")
    require(bool(today), "none of its tasks has a station. Fill them in.")
    require(
        not today.keys().isdisjoint(instance.tasks),
        f"it names tasks like {quoted(next(iter(today)))}, and {instance.name} like {quoted(instance.tasks[0])}, so "
        "they have none in common. Give the line of this product, with the same names.",
    )
    return today


def _changes(today: dict[str, int], instance: Instance) -> list[str]:
    tasks = set(instance.tasks)
    new, dropped = [task for task in instance.tasks if task not in today], [task for task in today if task not in tasks]
    parts = [
        f"{count(len(names), kind)}, {fate}: {enumerated(list(map(quoted, names)), _MOST_NAMED)}."
        for names, kind, fate in (
            (new, "new task", "without a station today and free to go anywhere"),
            (dropped, "dropped task", f"no longer in {instance.name}"),
        )
        if names
    ]
    by_key = {key_of(task): task for task in new}
    for task in dropped[:_MOST_NAMED]:
        if close := get_close_matches(key_of(task), by_key, 1, 0.75):
            parts.append(f"If {quoted(task)} is {quoted(by_key[close[0]])}, spell them alike.")
    return [" ".join(parts)] if parts else []


def _gaps(today: dict[str, int]) -> list[str]:
    """A slip such as 33 for 3 would make the line longer without a word."""
    empty = [str(station) for station in sorted(set(range(1, max(today.values()))) - set(today.values()))]
    if not empty:
        return []
    which = f"station {empty[0]} is" if len(empty) == 1 else f"stations {enumerated(empty, _MOST_NAMED)} are"
    return [f"today's line has {count(max(today.values()), 'station')}, of which {which} empty."]
