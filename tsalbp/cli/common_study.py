"""The options of the commands that take a study, with those that Hydra's users type from habit."""

import shlex
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from tsalbp.cli.common import complain
from tsalbp.model.errors import require

if TYPE_CHECKING:
    from tsalbp.study.study import Study


def add_study_options(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("study", nargs="?", metavar="STUDY", help="a name from `tsalbp list studies`, a YAML file, or a results folder")
    add("overrides", nargs="*", metavar="key=value", help="such as seeds=3 budget.seconds=2 out=DIR")
    add("--trust", action="store_true", help="allow running the solvers' code that a results folder holds")
    add = parser.add_argument_group("as in Hydra").add_argument
    add("-m", "--multirun", action="store_true", help="key=a,b tries each value, within one study")
    add("-c", "--cfg", choices=["job", "all", "hydra"], metavar="job", help="print the composed study, and stop")
    add("--resolve", action="store_true", help="with --cfg: fill in the interpolations")
    add("-cn", "--config-name", metavar="NAME", help="another way to give STUDY")
    add("-cp", "--config-path", "-cd", "--config-dir", type=Path, metavar="DIR", help="where STUDY's file lies")


def words_of(arguments: Namespace) -> list[str]:
    """The study and then its overrides, as they are written without Hydra's options."""
    from tsalbp.study.overrides import as_one_study

    words = [word for word in (arguments.study, *arguments.overrides) if word is not None]
    if name := arguments.config_name:
        is_alone = not words or "=" in words[0] or words[0].startswith("~")
        require(is_alone, f"give the study once: drop --config-name {name}, or the other name.")
        words.insert(0, name)
    require(bool(words), "name a study, a YAML file or a results folder, as in `tsalbp run demo`.")
    study, *overrides = words
    if arguments.config_name or arguments.config_path:
        files = [(arguments.config_path or Path()) / (study + suffix) for suffix in ("", ".yaml", ".yml")]
        found = next(filter(Path.is_file, files), None)
        require(bool(found or not arguments.config_path), f"there is no file {files[1]}. Check the name and the path.")
        study = str(found or study.removesuffix(".yaml"))
    return [study, *(as_one_study(overrides) if arguments.multirun else overrides)]


def study_of(arguments: Namespace) -> "Study":
    from tsalbp.study.config import load_study

    require(not arguments.resolve, "--resolve goes with --cfg job, which prints the study. Add that, or drop it.")
    study, *overrides = words_of(arguments)
    if rewritten := [text for text in overrides if text not in (arguments.study, *arguments.overrides)]:
        complain(f"Note: --multirun makes one study, with {shlex.join(rewritten)}")
    return load_study(study, overrides, trust=arguments.trust)


def show_config(arguments: Namespace) -> int:
    from tsalbp.study.config import composed_yaml

    require(arguments.cfg != "hydra", "a study has no settings for Hydra itself. Write --cfg job.")
    study, *overrides = words_of(arguments)
    print(composed_yaml(study, overrides, resolve=arguments.resolve), end="")
    return 0
