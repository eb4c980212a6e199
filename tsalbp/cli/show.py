"""Show the lines of a stored run, or list the best ones"""

import json
import shlex
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

from tsalbp.cli.common import NO_LINE, RUNS_FAILED, add_folder, complain
from tsalbp.model.errors import require


def options(parser: ArgumentParser) -> None:
    add_folder(parser)
    add = parser.add_argument
    add("run_id", nargs="?", metavar="RUN_ID", help="or enough of its start; leave it out to list the best lines")
    add("--json", action="store_true", help="print JSON only")
    add("--point", type=int, default=1, metavar="N", help="which line of the front to show in full (default: 1)")
    add("--out", type=Path, metavar="FILE", help="also write the lines to an .html, .xlsx, .csv or .json file")


def main(arguments: Namespace) -> int:
    if arguments.run_id is None:
        require(not arguments.out, "--out writes the lines of one run. Give its id, which `tsalbp show DIR` lists.")
        return _list_best(arguments.folder, arguments.json)
    from tsalbp.analysis.stored_result import stored_result
    from tsalbp.instances.loading import split_name
    from tsalbp.lines import files
    from tsalbp.lines.terminal import show_result
    from tsalbp.model.checker import InvalidLine
    from tsalbp.store.archiving import refuse_stored_path
    from tsalbp.store.folder import Folder
    from tsalbp.store.stored_run import find_run

    require(arguments.point >= 1, "--point counts from 1.")
    folder = Folder.existing(arguments.folder)
    row = find_run(folder, arguments.run_id)
    if arguments.out:
        files.refuse_unwritable(arguments.out, {"instance": split_name(row["instance"])[0]})
        refuse_stored_path(folder, arguments.out)
    what = f"{row['algorithm']} on {row['instance']}, stage {row['stage']}, seed {row['seed']}"
    try:
        result, doubt = stored_result(folder, row)
    except InvalidLine as fault:
        complain(f"tsalbp: {what}: a stored line is wrong: {fault}. Restore the folder from a copy.")
        return RUNS_FAILED
    if doubt:
        complain(f"Note: its proofs and bounds are left out, as {doubt}.")
    if result.lines and arguments.out:
        files.write(result, arguments.out)
    if arguments.json:
        print(json.dumps(result.to_dict()))
    elif result.lines:
        complain(f"{'Imported run' if row['imported'] else 'Run'} {row['run_id']}: {what}")
        show_result(result, arguments.point)
    if not result.lines:
        complain(f"No line from {what}: {result.reason}")
    elif arguments.out:
        complain(f"Wrote {arguments.out}")
    return 0 if result.lines else NO_LINE


def _list_best(folder: Path, as_json: bool) -> int:
    from tsalbp.analysis.data import Data
    from tsalbp.analysis.holders import holders
    from tsalbp.analysis.scoring import contests
    from tsalbp.model.numbers import shown
    from tsalbp.render.terminal import say, show_rows

    data = Data(folder, ["analysis.seconds=null", "analysis.reference_from=null"])
    points: list[dict[str, Any]] = [
        {"instance": contest.case, "problem": data.problems[contest.id]["statement"]}
        | {name: int(value) if value % 1 == 0 else value for name, value in zip(contest.objectives, point)}
        | holder
        for contest in contests(data)
        for point, holder in sorted(holders(data, contest).items())
    ]
    if as_json:
        print(json.dumps(points))
    elif points:
        names = list(dict.fromkeys(name for point in points for name in point))
        if len({(point["instance"], point["problem"]) for point in points}) == len({p["instance"] for p in points}):
            names.remove("problem")  # each instance has only one
        names.sort(key=lambda name: name in ("run_id", "point"))
        cells = [[point.get(name, "") for name in names] for point in points]
        rows = [[cell if isinstance(cell, str) else shown(cell) for cell in row] for row in cells]
        show_rows(names, rows, [name not in ("instance", "problem", "run_id") for name in names])
        say(f"\nTo see one: tsalbp show {shlex.quote(str(folder))} {points[0]['run_id']} --point {points[0]['point']}")
    if not points:
        complain(f"{folder} has no best line to list: no run has a line that minimises anything.")
    return 0 if points else NO_LINE
