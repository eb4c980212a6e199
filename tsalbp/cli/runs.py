"""`replay`, `merge` and `import`."""

from argparse import Namespace

from tsalbp.campaign.importing import import_results
from tsalbp.campaign.replay import replay as replay_run
from tsalbp.cli.main import RUNS_FAILED, complain
from tsalbp.model.errors import count
from tsalbp.render.terminal import say
from tsalbp.store.merging import merge as merge_folders


def replay(arguments: Namespace) -> int:
    verdict = replay_run(arguments.folder, arguments.run_id, trust=arguments.trust)
    say(verdict.sentence)
    return 0 if verdict.confirmed else RUNS_FAILED


def merge(arguments: Namespace) -> None:
    added = merge_folders(arguments.out, arguments.folders, complain)
    from tsalbp.analysis.data import Data
    from tsalbp.analysis.design import unevenness

    for sentence in unevenness(Data(arguments.out)):
        complain(sentence)
    say(f"Added {count(added, 'run')} to {arguments.out}. `tsalbp report` makes its tables.")


def import_csv(arguments: Namespace) -> None:
    runs, unchecked = import_results(arguments.folder, arguments.file, complain)
    note = f", {unchecked:,} of them unchecked for want of assignments" * bool(unchecked)
    say(f"Imported {count(runs, 'run')}{note}. `tsalbp report` adds them to the tables.")
