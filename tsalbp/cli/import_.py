"""Add outside results from a CSV to a folder's analysis"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from tsalbp.cli.common import add_folder, complain
from tsalbp.model.errors import count


def options(parser: ArgumentParser) -> None:
    add_folder(parser)
    parser.add_argument("file", type=Path, metavar="CSV", help="algorithm, instance, seed, objectives, assignment")


def main(arguments: Namespace) -> None:
    from tsalbp.campaign.importing import import_results
    from tsalbp.render.terminal import say

    runs, unchecked = import_results(arguments.folder, arguments.file, complain)
    note = f", {unchecked:,} of them unchecked for want of assignments" * bool(unchecked)
    say(f"Imported {count(runs, 'run')}{note}. `tsalbp report` adds them to the tables.")
