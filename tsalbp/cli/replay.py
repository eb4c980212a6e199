"""Repeat a stored run and confirm its front"""

from argparse import ArgumentParser, Namespace

from tsalbp.cli.common import RUNS_FAILED, add_folder


def options(parser: ArgumentParser) -> None:
    add_folder(parser)
    parser.add_argument("run_id", metavar="RUN_ID", help="or enough of its start")
    parser.add_argument("--trust", action="store_true", help="allow running a user's solver that the folder holds")


def main(arguments: Namespace) -> int:
    from tsalbp.campaign.replay import replay
    from tsalbp.render.terminal import say

    verdict = replay(arguments.folder, arguments.run_id, trust=arguments.trust)
    say(verdict.sentence)
    return 0 if verdict.confirmed else RUNS_FAILED
