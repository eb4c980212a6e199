"""Print a script for shell completion"""

from argparse import ArgumentParser, Namespace


def options(parser: ArgumentParser) -> None:
    parser.add_argument("shell", choices=["bash", "zsh", "tcsh"])


def main(arguments: Namespace) -> None:
    import shtab

    print(shtab.complete(arguments.parser, arguments.shell))
