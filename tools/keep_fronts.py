"""Merge the lines and bounds of a results folder into the package's best-known fronts.

python tools/keep_fronts.py FOLDER
"""

import json
import sys
from pathlib import Path

import polars as pl

import tsalbp
from tsalbp import reference
from tsalbp.analysis.data import Data
from tsalbp.model.checker import check
from tsalbp.model.knowledge import Knowledge
from tsalbp.model.placement import Placement

KEPT = Path(reference.__file__).with_name("best_fronts.json")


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


def stored_lines(folder):
    """Each checked line of a problem that has a best-known front, by its name. A doubted run gives no bounds."""
    data = Data(folder)
    runs = data.done.filter("checked").select("cell", "run_id", "problem_id", "doubt")
    runs = pl.concat(data.stored.read(runs, ["front"])).sort("cell")
    for problem_id, doubt, front in runs["problem_id", "doubt", "front"].rows():
        record = data.problems[problem_id]
        if record["objectives"] == ["stations", "area"] and "best_known" in record:
            for line in front:
                bounds = {} if doubt else {name: least for name, least in (line["bounds"] or {}).items() if least}
                yield f"{record['name']}@{record['arguments']['cycle_time']}", line | {"bounds": bounds}


def main(folder, target=KEPT):
    found = json.loads(target.read_text())
    for name, line in stored_lines(Path(folder)):
        found[name].append(line)
    text = json.dumps({name: merged(name, lines) for name, lines in sorted(found.items())}, separators=(",", ":"))
    target.write_text(text.replace("]},", "]},\n") + "\n")


if __name__ == "__main__":
    main(sys.argv[1])
