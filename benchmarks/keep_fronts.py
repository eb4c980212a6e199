"""Merge the fronts that `KEEP=FOLDER beam.py fronts ...` saved into the package's best-known ones.

python benchmarks/keep_fronts.py FOLDER
"""

import json
import sys
from pathlib import Path

import tsalbp
from tsalbp import reference
from tsalbp.model.checker import check
from tsalbp.model.knowledge import Knowledge
from tsalbp.model.placement import Placement
from tsalbp.reference.known import best_fronts


def merged(name, lines):
    """Every line is checked again, and every bound is held against every line."""
    knowledge = Knowledge(problem := tsalbp.Problem(tsalbp.load(name)))
    for kept in lines:
        knowledge.add(line := check(problem, Placement(kept["assignment"])))
        for measure, least in kept["bounds"].items():
            scaled = round(least * problem.scaled.scales.of(measure))
            knowledge.rule_out(knowledge.around(line).but(measure, scaled - 1))
    fields = ("stations", "area", "proven", "bounds", "assignment")
    return [{field: getattr(line, field) for field in fields} for line in map(knowledge.judged, knowledge.front)]


if __name__ == "__main__":
    found = {name: list(lines) for name, lines in best_fronts().items()}
    for path in sorted(Path(sys.argv[1]).glob("*.json")):
        for name, lines in json.loads(path.read_text()).items():
            found.setdefault(name, []).extend(lines)
    text = json.dumps({name: merged(name, lines) for name, lines in sorted(found.items())}, separators=(",", ":"))
    Path(reference.__file__).with_name("best_fronts.json").write_text(text.replace("]},", "]},\n") + "\n")
