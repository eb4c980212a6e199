"""Write a commented study to start from"""

import shlex
from argparse import ArgumentParser, Namespace
from pathlib import Path

from tsalbp.model.errors import require

_STUDY = """\
# A study is every algorithm, on every instance, with every seed.
description: My first study

# `tsalbp list algorithms` names them.
algorithms: [bic-1, macs, nsga2, beam]

# Files beside this one (line.csv@60), benchmarks (scholl/LUTZ2@16), or generated instances.
instances: [generated/n40-1, generated/n80-2]

problem:
  minimize: [stations, area]

# A count or a list. More seeds steady the means; a significant difference takes six instances or more.
seeds: 5

# CPU seconds per run. Give iterations instead for results that are alike on every machine.
budget:
  seconds: 0.2

# Parameters of an algorithm, or a solver of your own:
# algorithm:
#   macs: {q0: 0.5}
#   mine: {_target_: "my_solver.py:MySolver"}

# Every combination of these values is run:
# sweep:
#   algorithm.rho: [0.1, 0.2, 0.4]
"""


def options(parser: ArgumentParser) -> None:
    parser.add_argument("file", type=Path, nargs="?", default=Path("study.yaml"), metavar="FILE")


def main(arguments: Namespace) -> None:
    require(not arguments.file.exists(), f"{arguments.file} exists already. Name another file.")
    arguments.file.write_text(_STUDY)
    print(f"Wrote {arguments.file}. Edit it, then: tsalbp run {shlex.quote(str(arguments.file))}")
