"""`status` and `report`."""

from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path

from tsalbp.analysis import design
from tsalbp.analysis.data import Data
from tsalbp.analysis.sections import method
from tsalbp.render.cells import grid_of
from tsalbp.render.terminal import say, show_rows

MAX_ROWS = 40


def status(arguments: Namespace) -> None:
    data = Data(arguments.folder)
    show_rows(*grid_of(method.progress(data)))
    failures = method.failures(data)
    for stage, algorithm, instance, seed, error, _ in failures.head(20).rows():
        say(f"Failed in {stage}: {algorithm} on {instance}, seed {seed}: {error}")
    if len(failures) > 20:
        say(f"... and {len(failures) - 20} more.")
    for sentence in design.unevenness(data):
        say(sentence)
    for path in data.damaged:
        say(f"{path} is damaged. `tsalbp run` will set it aside and redo its runs.")


def report(arguments: Namespace) -> None:
    show_report(arguments.folder, arguments.overrides)


def show_report(folder: Path, overrides: Sequence[str] = ()) -> None:
    from tsalbp.report.results import Results, contents_of
    from tsalbp.report.writer import write_report

    results = Results(folder, overrides)
    page, contents = write_report(results), contents_of(results)
    for table in contents.headline_tables:
        say(f"\n{table.title}")
        columns = [name for name in table.headline if name in table.frame.columns]
        show_rows(*grid_of(table.frame.select(columns).head(MAX_ROWS), contents.label))
        more = f" The report has all {len(table.frame):,} rows." * (len(table.frame) > MAX_ROWS)
        say(table.note + more)
    say()
    for sentence in (*contents.findings, *contents.warnings):
        say(sentence)
    say(f"\nReport: {page}")
