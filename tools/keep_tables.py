"""Copy a finished study's tables and chosen figures to the top of its folder, which is the part that git keeps.

python tools/keep_tables.py FOLDER COMMAND [FIGURE_PATTERN ...]
"""

import shutil
import sys
from pathlib import Path

import tsalbp
from tsalbp.store.folder import REPRODUCTION

# Rows per run, problem or station, and facts about the machine.
LEFT_OUT = {"indicators", "by_instance", "by_feature", "profiles", "time_to_target", "overloads"}
LEFT_OUT |= {"machines", "problems"}
MAX_BYTES = 100_000  # of a table, so that the checkout stays small


def main(folder, command, *patterns):
    folder, runs = Path(folder), tsalbp.open_results(folder).runs
    if (folder / "report/tables/missing.csv").exists():
        sys.exit(f"{folder} lacks some runs. Finish them first: {command}")
    for old in (*folder.glob("*.csv"), *folder.glob("*.svg")):
        old.unlink()
    tables = [path for path in folder.glob("report/tables/*.csv") if path.stem not in LEFT_OUT]
    tables = [path for path in tables if path.stat().st_size <= MAX_BYTES]
    figures = [path for pattern in patterns for path in folder.glob(f"report/figures/{pattern}.svg")]
    for path in (*tables, *figures):
        shutil.copy(path, folder)
    facts = [command, f"{len(runs):,} runs, {runs['seconds'].sum() / 60:.0f} CPU min"]
    (folder / REPRODUCTION).write_text("\n".join([*facts, *sorted({*runs["cpu"]}), *sorted({*runs["versions"]}), ""]))


if __name__ == "__main__":
    main(*sys.argv[1:])
