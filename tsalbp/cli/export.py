"""Write a problem's integer program for another solver"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from tsalbp.cli.common import complain
from tsalbp.cli.common_problem import add_problem, input_files, problem_of
from tsalbp.model.errors import require


def options(parser: ArgumentParser) -> None:
    add_problem(parser)
    parser.add_argument("--out", type=Path, required=True, metavar="FILE", help="an .mps or .lp file")


def main(arguments: Namespace) -> None:
    from tsalbp.lines.files import refuse_overwriting
    from tsalbp.solvers.exact.export import exported

    kind = arguments.out.suffix.lower().lstrip(".")
    require(kind in ("lp", "mps"), f"--out must end in .mps or .lp, not {arguments.out.name}.")
    refuse_overwriting(arguments.out, input_files(arguments))
    arguments.out.write_text(exported(problem_of(arguments), kind), encoding="utf-8")
    complain(f"Wrote {arguments.out}")
