"""Rebuild a folder's tables and figures"""

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from pathlib import Path

from tsalbp.cli.common import add_folder

MAX_ROWS = 40


def options(parser: ArgumentParser) -> None:
    add_folder(parser)
    parser.add_argument(
        "overrides", nargs="*", metavar="key=value", help="such as analysis.pairs=all analysis.seconds=1"
    )


def main(arguments: Namespace) -> None:
    show_report(arguments.folder, arguments.overrides)


def show_report(folder: Path, overrides: Sequence[str] = ()) -> None:
    from tsalbp.render.cells import grid_of
    from tsalbp.render.terminal import say, show_rows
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
