"""Test whether a solver keeps the contract"""

from argparse import ArgumentParser, Namespace
from textwrap import indent

from tsalbp.cli.common import RUNS_FAILED, complain, parameters_of
from tsalbp.model.errors import InputError, count


def options(parser: ArgumentParser) -> None:
    parser.add_argument("algorithm", metavar="FILE.py:Class", help="your solver, or a built-in algorithm's name")
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE", help="a parameter of the solver")


def main(arguments: Namespace) -> int:
    from tsalbp.campaign.conformance.findings import Breach, Note, Refusal, Trying
    from tsalbp.campaign.conformance.process import check_solver
    from tsalbp.render.terminal import say

    problems = breaches = 0
    for finding in check_solver(arguments.algorithm, parameters_of(arguments)):
        match finding:
            case Refusal(message):
                raise InputError(message)
            case Trying():
                problems += 1
            case Note(text):
                complain(f"Note: {text}")
            case Breach(rule, evidence, remedy, traceback):
                breaches += 1
                details = "\n".join(filter(None, [evidence, traceback, remedy]))
                say(f"{breaches}. {rule}\n{indent(details, '   ')}\n")
    if breaches:
        say(f"{arguments.algorithm} breaks the contract in {count(breaches, 'way')}.")
        return RUNS_FAILED
    say(f"{arguments.algorithm} keeps the contract on {count(problems, 'small problem')}.")
    return 0
