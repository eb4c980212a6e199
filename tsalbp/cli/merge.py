"""Join results folders"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from tsalbp.cli.common import complain
from tsalbp.model.errors import count


def options(parser: ArgumentParser) -> None:
    parser.add_argument("folders", type=Path, nargs="+", metavar="DIR")
    parser.add_argument("--out", type=Path, required=True, metavar="DIR", help="a new folder, or one to add to")


def main(arguments: Namespace) -> None:
    from tsalbp.analysis.data import Data
    from tsalbp.analysis.design import unevenness
    from tsalbp.render.terminal import say
    from tsalbp.store.merging import merge

    added = merge(arguments.out, arguments.folders, complain)
    data = Data(arguments.out)
    for sentence in unevenness(data):
        complain(sentence)
    if lacking := len(data.cells) - len(data.done):
        complain(f"The merged folder lacks {lacking:,} of {count(len(data.cells), 'run')}. Is a part missing?")
    say(f"Added {count(added, 'run')} to {arguments.out}. `tsalbp report` makes its tables.")
