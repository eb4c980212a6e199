"""Pack a results folder for a reviewer"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from tsalbp.cli.common import add_folder, complain
from tsalbp.model.errors import count


def options(parser: ArgumentParser) -> None:
    add_folder(parser)
    parser.add_argument("--out", type=Path, required=True, metavar="FILE.zip")


def main(arguments: Namespace) -> None:
    from tsalbp.render.terminal import say
    from tsalbp.store.archiving import archive

    packed = archive(arguments.folder, arguments.out, complain)
    say(f"Wrote {arguments.out}: {count(packed.runs, 'run')} and {count(packed.kept, 'instance')}.")
    if packed.withheld:
        say(f"Left out: {count(packed.withheld, 'benchmark instance')}, which tsalbp loads by name when it needs one.")
