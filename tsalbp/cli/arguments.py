"""Every command and its options. Nothing heavy is imported here, so that --help is instant."""

import argparse
from pathlib import Path
from typing import Any, NoReturn

from tsalbp import __version__


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        # An abbreviation that works today would become ambiguous with the next new option.
        super().__init__(allow_abbrev=False, **options)

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message}. See `{self.prog} --help`.\n")


def parser() -> argparse.ArgumentParser:
    main = _Parser(
        prog="tsalbp", description="Balance assembly lines in time and space, and compare algorithms for it."
    )
    main.add_argument("--version", action="version", version=f"tsalbp {__version__}")
    commands = main.add_subparsers(title="commands", metavar="COMMAND")

    def command(name: str, handler: str, summary: str, under: Any = commands) -> argparse.ArgumentParser:
        sub: argparse.ArgumentParser = under.add_parser(name, help=summary, description=summary)
        sub.set_defaults(handler=handler)
        return sub

    solve = command("solve", "lines:solve", "Solve one problem now")
    _problem_options(solve)
    _search_options(solve)
    check = command("check", "lines:check", "List every rule that a line breaks")
    _problem_options(check)
    check.add_argument("line", type=Path, metavar="LINE", help="a file from `solve --out`, or a task and station table")
    init = command("init", "setup:init", "Write a commented study to start from")
    init.add_argument("file", type=Path, nargs="?", default=Path("study.yaml"), metavar="FILE")
    completion = command("completion", "setup:completion", "Print a script for shell completion")
    completion.add_argument("shell", choices=["bash", "zsh", "tcsh"])
    export = command("export", "lines:export", "Write a problem's integer program for another solver")
    _problem_options(export)
    export.add_argument("--out", type=Path, required=True, metavar="FILE", help="an .mps or .lp file")
    info = command("info", "instances:info", "Describe an instance, with simple bounds")
    _problem_options(info)
    info.add_argument("--json", action="store_true", help="print JSON only")
    for name, summary in (
        ("run", "Run a study and report on it; again to resume"),
        ("plan", "Show what a study would cost"),
    ):
        sub = command(name, f"studies:{name}", summary)
        sub.add_argument("study", metavar="STUDY", help="a name from `tsalbp list studies`, or a YAML file")
        sub.add_argument("overrides", nargs="*", metavar="key=value", help="such as seeds=3 budget.seconds=2 out=DIR")
    command("status", "results:status", "Count a folder's done, failed and missing runs").add_argument(
        "folder", type=Path, metavar="DIR"
    )
    report = command("report", "results:report", "Rebuild a folder's tables and figures")
    report.add_argument("folder", type=Path, metavar="DIR")
    report.add_argument(
        "overrides", nargs="*", metavar="key=value", help="such as analysis.pairs=all analysis.seconds=1"
    )
    replay = command("replay", "runs:replay", "Repeat a stored run and confirm its front")
    replay.add_argument("folder", type=Path, metavar="DIR")
    replay.add_argument("run_id", metavar="RUN_ID", help="or enough of its start")
    replay.add_argument("--trust", action="store_true", help="allow running a user's solver that the folder holds")
    merge = command("merge", "runs:merge", "Join results folders")
    merge.add_argument("folders", type=Path, nargs="+", metavar="DIR")
    merge.add_argument("--out", type=Path, required=True, metavar="DIR", help="a new folder, or one to add to")
    outside = command("import", "runs:import_csv", "Add outside results from a CSV to a folder's analysis")
    outside.add_argument("folder", type=Path, metavar="DIR")
    outside.add_argument("file", type=Path, metavar="CSV", help="algorithm, instance, seed, objectives, assignment")
    listing = command("list", "listing:show_list", "List algorithms, studies or instances")
    listing.add_argument("what", choices=["algorithms", "studies", "instances"])
    data = commands.add_parser("data", help="Get the benchmark sets").add_subparsers(required=True, metavar="ACTION")
    fetch = command("fetch", "data:fetch", "Download benchmarks into the cache", data)
    fetch.add_argument("names", nargs="*", metavar="NAME", help="sets or instances (default: scholl ntigen), or all")
    importing = command("import", "data:import_data", "Copy benchmarks from a folder or zip into the cache", data)
    importing.add_argument("source", type=Path, metavar="FOLDER_OR_ZIP")
    _generator_options(command("generate", "instances:generate", "Write a seeded, realistic instance"))
    return main


def _problem_options(sub: argparse.ArgumentParser) -> None:
    sub.add_argument(
        "instance", metavar="INSTANCE", help="a file, scholl/ARC111@5755, nissan, otto/n100-17, generated/n50-1"
    )
    add = sub.add_argument_group("the problem").add_argument
    add("--cycle-time", metavar="C", help="the most time at a station")
    add("--area", metavar="A", help="the most floor space at a station")
    add("--stations", type=int, metavar="M", help="the most stations")
    add(
        "--minimize",
        metavar="LIST",
        help="of stations, cycle-time, area, workers, r3; or none (default: what is not given)",
    )
    add("--areas", choices=["reversed", "times", "none"], help="take areas from the times, or drop them")
    add("--space-limit", metavar="SS", help="how far neighbours may move their common border")
    add("--squared-sharing", action="store_true", help="minimise the squares of those moves, not their sum")
    add("--max-workers", type=int, metavar="N", help="workers that one station can hold")
    add("--robust", action="store_true", help="no demand plan may overload a station")
    add("--units", metavar="N", help="with --working-time: units to build, which sets the cycle time")
    add("--working-time", metavar="T", help="in the tasks' unit, or like 7.5h for tasks in seconds")
    add = sub.add_argument_group("reading a file").add_argument
    add("--column", action="append", default=[], metavar="ROLE=HEADER", help="task, time, area, predecessors, ...")
    add("--sheet", metavar="NAME", help="the workbook's sheet with the tasks")
    add("--decimal", choices=[".", ","], metavar="MARK", help="a point or a comma, where 1,234 could be either")
    add("--precedences", metavar="FILE", help="a second file with the precedences: pairs, lists or a matrix")
    add("--encoding", metavar="NAME", help="of a text file, such as cp1250 or shift_jis (default: detected)")
    add("--demand", metavar="FILE", help="a table of units per product and plan")
    add("--ignore-sections", action="store_true", help="read an .alb file without the sections of other problems")


def _search_options(sub: argparse.ArgumentParser) -> None:
    add = sub.add_argument_group("the search").add_argument
    add("--algorithm", default="auto", metavar="NAME", help="see `tsalbp list algorithms` (default: auto)")
    add("--set", action="append", default=[], metavar="KEY=VALUE", help="a parameter of the algorithm")
    add("--seconds", type=float, metavar="S", help="time limit (default: 7, unless --iterations is given)")
    add("--iterations", type=int, metavar="N")
    add("--seed", type=int, default=1, metavar="N")
    add("--threads", type=int, default=1, metavar="N")
    add = sub.add_argument_group("the output").add_argument
    add("--json", action="store_true", help="print JSON only")
    add("--point", type=int, default=1, metavar="N", help="which line of the front to show in full (default: 1)")
    add("--out", type=Path, metavar="FILE", help="also write the lines to an .html, .xlsx, .csv or .json file")


def _generator_options(sub: argparse.ArgumentParser) -> None:
    for name, kind, summary in (
        ("tasks", int, "how many (default: 50)"),
        ("seed", int, "default: 1"),
        ("order-strength", float, "the share of task pairs that are ordered (default: 0.6)"),
        ("time-spread", float, "standard deviation of the log of the times (default: 0.6)"),
        ("area-spread", float, "the same for areas (default: 0.7)"),
        ("tasks-per-station", float, "sets the cycle time (default: 5)"),
        ("products", int, "products with their own times (default: 1)"),
        ("plans", int, "demand plans for them (default: 3)"),
        ("product-spread", float, "how much the products' times differ (default: 0.1)"),
        ("tasks-per-kind", int, "add tools, one kind for so many tasks"),
        ("no-tool", float, "add tools; the share of tasks that need none"),
    ):
        sub.add_argument(f"--{name}", type=kind, metavar="N" if kind is int else "X", help=summary)
    sub.add_argument(
        "--published-plans", action="store_true", help="nine products under the Nissan study's seven plans"
    )
    sub.add_argument("--out", type=Path, metavar="FILE", help="a .json or .yaml file (default: print JSON)")
