"""Write a seeded, realistic instance"""

import json
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

from tsalbp.model.errors import count, require


def options(parser: ArgumentParser) -> None:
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
        ("restricted", float, "the share of tasks with allowed stations, a zone, or a task to join or avoid"),
        ("tasks-per-kind", int, "add tools, one kind for so many tasks"),
        ("no-tool", float, "add tools; the share of tasks that need none"),
    ):
        parser.add_argument(f"--{name}", type=kind, metavar="N" if kind is int else "X", help=summary)
    parser.add_argument(
        "--published-plans", action="store_true", help="nine products under the Nissan study's seven plans"
    )
    parser.add_argument("--out", type=Path, metavar="FILE", help="a .json or .yaml file (default: print JSON)")


def main(arguments: Namespace) -> None:
    import yaml

    from tsalbp.instances.formats.document import from_document, to_document
    from tsalbp.instances.generator import Generator
    from tsalbp.instances.tools import ToolGenerator
    from tsalbp.model.settings import setting_types

    def given(kind: type) -> dict[str, Any]:
        return {
            name: value for name, value in vars(arguments).items() if name in setting_types(kind) and value is not None
        }

    out = arguments.out
    require(
        not out or out.suffix.lower() in (".json", ".yaml", ".yml"), f"--out must end in .json or .yaml, not {out}."
    )
    document = Generator(**given(Generator)).document()
    if given(ToolGenerator).keys() - {"seed"}:
        document = to_document(ToolGenerator(**given(ToolGenerator)).equip(from_document(document, "")))
    if not out:
        print(json.dumps(document, indent=1))
        return
    as_json = out.suffix.lower() == ".json"
    out.write_text(
        json.dumps(document, indent=1)
        if as_json
        else yaml.safe_dump(document, sort_keys=False, default_flow_style=None)
    )
    print(f"Wrote {count(len(document['tasks']), 'task')} to {out}.")
