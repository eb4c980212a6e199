"""Reading time at 10,000 tasks as a ratio to that at 1,000, per format. Ten would be linear."""

import csv
import json
import tempfile
import time
from pathlib import Path

import yaml
from openpyxl import Workbook

import tsalbp
from tsalbp.instances.generator import Generator


def files(folder, size):
    document = Generator(tasks=size).document()
    rows = [["task", "time", "area", "predecessors"]]
    rows += [[task["name"], task["time"], task["area"], ";".join(task["after"])] for task in document["tasks"]]
    paths = {kind: folder / f"{size}.{kind}" for kind in ("csv", "xlsx", "json", "yaml")}
    with paths["csv"].open("w", newline="") as file:
        csv.writer(file).writerows(rows)
    book = Workbook()
    for row in rows:
        book.active.append(row)
    book.save(paths["xlsx"])
    paths["json"].write_text(json.dumps(document))
    paths["yaml"].write_text(yaml.dump(document, Dumper=yaml.CSafeDumper))
    return paths


def seconds(path):
    start = time.process_time()
    tsalbp.load(path)
    return time.process_time() - start


with tempfile.TemporaryDirectory() as folder:
    small, large = (files(Path(folder), size) for size in (1000, 10_000))
    for kind in small:
        short, long = (min(seconds(paths[kind]) for _ in range(2)) for paths in (small, large))
        print(f"{kind}: {short:.2f} s and {long:.2f} s, ratio {long / short:.1f}")
