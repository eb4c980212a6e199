"""Get the benchmark sets"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from tsalbp.cli.common import complain
from tsalbp.model.errors import count, require


def options(parser: ArgumentParser) -> None:
    actions = parser.add_subparsers(required=True, metavar="ACTION", dest="action")
    summary = "Download benchmarks into the cache"
    fetch = actions.add_parser("fetch", help=summary, description=summary)
    fetch.add_argument("names", nargs="*", metavar="NAME", help="sets or instances (default: scholl ntigen), or all")
    summary = "Copy benchmarks from a folder or zip into the cache"
    copy = actions.add_parser("import", help=summary, description=summary)
    copy.add_argument("source", type=Path, metavar="FOLDER_OR_ZIP")


def main(arguments: Namespace) -> None:
    {"fetch": _fetch, "import": _import}[arguments.action](arguments)


def _fetch(arguments: Namespace) -> None:
    from tsalbp.instances import benchmarks

    wanted = benchmarks.SETS if arguments.names == ["all"] else arguments.names or ("scholl", "ntigen")
    names = [name for each in wanted for name in benchmarks.names_in(each)]
    missing = [name for name in names if not benchmarks.local_file(name)]
    for number, name in enumerate(missing, 1):
        complain(f"[{number}/{len(missing)}]")
        benchmarks.fetch(name)
    print(f"{count(len(names), 'instance')} ready, {len(missing):,} of them newly downloaded.")


def _import(arguments: Namespace) -> None:
    from tsalbp.instances import benchmarks

    imported, altered = benchmarks.import_files(arguments.source)
    print(f"Imported {count(imported, 'benchmark file')}.")
    require(not altered, f"left out, as their checksums differ from the published files': {', '.join(altered[:10])}.")
