"""Add the better lines and bounds of results folders to the packaged best-known values, and rewrite their page.

python tools/keep_best.py [FOLDER ...]
"""

import json
import sys
from argparse import ArgumentParser
from collections.abc import Hashable, Iterator, Sequence
from pathlib import Path
from typing import Any

import polars as pl

from tsalbp.analysis.data import Data
from tsalbp.files import write_atomically
from tsalbp.model.errors import InputError, count
from tsalbp.reference import kept
from tsalbp.reference.evidence import Evidence, content_of, pooled
from tsalbp.reference.page import refreshed

ROOT = Path(__file__).resolve().parents[1]
PROVERS = {"auto", "beam", "cpsat", "milp"}


def may_prove(run: dict[str, Any]) -> bool:
    """A doubt marks a withdrawn revision or a refuted proof; `code`, a user's solver under any name."""
    if run["imported"] or run["doubt"]:
        return False
    solver = json.loads(run["solver"] or "{}")
    return solver.get("base") in PROVERS and "code" not in solver


def gather(folder: Path, by_content: dict[Hashable, Evidence]) -> str:
    """Add the folder's runs on kept problems to their evidence, and say how many there were."""
    data = Data(folder)
    runs = data.done.filter("checked").unique("run_id", keep="first", maintain_order=True)
    matches = {
        key: evidence
        for key in runs["problem_id"].unique()
        if (evidence := by_content.get(content_of(data.folder.problem(data.problems[key]))))
    }
    runs = runs.filter(pl.col("problem_id").is_in(list(matches)))
    runs = runs.select("cell", "run_id", "problem_id", "algorithm", "solver", "imported", "outcome", "doubt")
    proving = 0
    for run in pl.concat(data.stored.read(runs, ["front"])).sort("cell").iter_rows(named=True):
        source = f"run {run['run_id']} of {run['algorithm']} in {folder}"
        complete = run["outcome"] in ("optimal", "infeasible")
        matches[run["problem_id"]].add(run["front"], source, bounds=may_prove(run), complete=complete)
        proving += may_prove(run)
    doubted = f" {count(runs['doubt'].count(), 'run')} had doubted proofs." * bool(runs["doubt"].count())
    return f"{folder}: lines from {count(len(runs), 'run')} on kept problems, bounds from {proving}.{doubted}"


def improvements(before: list[dict[str, Any]], after: list[dict[str, Any]]) -> Iterator[str]:
    def words(line: dict[str, Any]) -> str:
        area = f", area {line['area']:.10g}" * ("area" in line["bounds"])
        return count(line["stations"], "station") + area

    old, new = ({words(line): line for line in lines} for lines in (before, after))
    for point, line in new.items():
        if point not in old:
            beaten = [
                text for text, was in old.items() if all(line[measure] <= was[measure] for measure in line["bounds"])
            ]
            yield f"new line of {point}{' (proven)' * line['proven']}" + f", for {' and '.join(beaten)}" * bool(beaten)
            continue
        for measure, least in line["bounds"].items():
            if least > (was := old[point]["bounds"][measure]):
                yield f"at {point}, the bound on {measure} rose from {was:.10g} to {least:.10g}"


def keep(folders: Sequence[Path], home: Path, page: Path) -> list[str]:
    """Gives what there is to report. Nothing is written until everything has been checked."""
    before = {file: kept.read(home / file) for file in kept.FILES}
    gathered = {(file, name): Evidence(name, kept.problem_of(file, name)) for file in before for name in before[file]}
    for (file, name), evidence in gathered.items():
        evidence.add(before[file][name], file, bounds=True)
    by_content = {content_of(evidence.problem): evidence for evidence in gathered.values()}
    read = [gather(folder, by_content) for folder in folders]
    best = pooled(gathered.values())

    after = {file: {name: best[gathered[file, name]] for name in before[file]} for file in before}
    texts = {home / file: kept.text_of(after[file]) for file in after}
    texts[page] = refreshed(page.read_text("utf-8"), after)
    for path, text in texts.items():
        if text != path.read_text("utf-8"):
            write_atomically(path, text.encode())
    improved = [
        f"{evidence.title}: {change}"
        for (file, name), evidence in gathered.items()
        for change in improvements(before[file][name], after[file][name])
    ]
    return [*read, *improved, f"{count(len(improved), 'improvement')}."]


def main() -> None:
    parser = ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("folders", nargs="*", type=Path, metavar="FOLDER", help="without one, it checks what is kept")
    try:
        print(*keep(parser.parse_args().folders, ROOT / "tsalbp/reference", ROOT / "docs/best-known.md"), sep="\n")
    except InputError as error:
        sys.exit(f"Nothing was changed: {error}")


if __name__ == "__main__":
    main()
