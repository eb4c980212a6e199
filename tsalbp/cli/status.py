"""Count a folder's done, failed, queued and missing runs"""

from argparse import ArgumentParser, Namespace

from tsalbp.cli.common import add_folder


def options(parser: ArgumentParser) -> None:
    add_folder(parser)


def main(arguments: Namespace) -> None:
    from tsalbp.analysis import design
    from tsalbp.analysis.data import Data
    from tsalbp.analysis.sections import method
    from tsalbp.campaign.slurm import Submitted
    from tsalbp.campaign.slurm import status as jobs
    from tsalbp.model.failure import headline
    from tsalbp.render.cells import grid_of
    from tsalbp.render.terminal import say, show_rows
    from tsalbp.store.folder import SUBMISSIONS

    data = Data(arguments.folder)
    counts, holes = method.progress(data), data.holes.group_by("stage").len("not_planned")
    submitted = Submitted(data.folder, must_know=False)
    if submitted.paths:
        counts = jobs.with_jobs(
            counts, data.cells.select("run_id", "status").filter(status="done")["run_id"], submitted
        )
    show_rows(*grid_of(counts.join(holes, on="stage", how="left", maintain_order="left")))
    for sentence in jobs.sentences(submitted) if submitted.paths else ():
        say(sentence)
    if (logs := data.folder.path / SUBMISSIONS).is_dir() and (counts["done"] < counts["runs"]).any():
        say(f"The logs of Slurm's jobs are in {logs}.")
    if shard := data.folder.manifest().get("shard"):
        say(f"This folder does shard {shard}. The runs of the other shards count as missing until they are merged.")
    failures = method.failures(data)
    for stage, algorithm, instance, seed, error, _ in failures.head(20).rows():
        say(f"Failed in {stage}: {algorithm} on {instance}, seed {seed}: {headline(error or '')}")
    if len(failures) > 20:
        say(f"... and {len(failures) - 20} more.")
    for title, traceback in method.tracebacks(data):
        say(f"\n{title}:\n{traceback}")
    for sentence in design.unevenness(data):
        say(sentence)
    for path in data.damaged:
        say(f"{path} is damaged. `tsalbp run` will set it aside and redo its runs.")
