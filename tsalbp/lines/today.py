"""Reading today's line, which may break the limits, lack new tasks and hold dropped ones."""

from pathlib import Path

from tsalbp.instances.options import Reading
from tsalbp.lines.reading import read_lines
from tsalbp.model.instance import Instance


def read_today(name: str, instance: Instance, reading: Reading | None = None, home: Path = Path()) -> dict[str, int]:
    """Stations from 1, by the instance's names of the tasks. A file in `home` comes before one in this folder."""
    lines, _ = read_lines(home / name if (home / name).is_file() else Path(name), reading.encoding if reading else None)
    return {row["task"]: int(row["station"]) for row in next(iter(lines.values())).rows if row.get("task")}
