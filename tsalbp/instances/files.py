"""Reading an instance file of any format, which its content decides."""

import re
from pathlib import Path

from tsalbp.instances import ampl
from tsalbp.instances.classic import read_alb, read_in2, read_ntigen
from tsalbp.instances.document import from_document
from tsalbp.instances.options import Reading
from tsalbp.instances.tables.reader import read_table
from tsalbp.instances.tables.sheets import is_workbook
from tsalbp.instances.text import decode, parse_json, parse_yaml, read_bytes
from tsalbp.model.errors import InputError
from tsalbp.model.instance import Instance


def read_file(path: Path, reading: Reading | None = None) -> Instance:
    try:
        return _read(read_bytes(path), path.stem, path.suffix.lower(), reading or Reading())
    except InputError as error:
        raise InputError(f"{path}{',' if re.match('(line|row) ', str(error)) else ':'} {error}") from None


def _read(data: bytes, name: str, suffix: str, reading: Reading) -> Instance:
    if is_workbook(data) or suffix in (".csv", ".tsv"):
        return read_table(data, name, reading)
    text = decode(data)
    start = text.lstrip()
    if suffix in (".yaml", ".yml"):
        return from_document(parse_yaml(text, typed=False), name)
    if suffix == ".json" or start.startswith("{"):
        return from_document(parse_json(text), name)
    if suffix == ".alb" or start.startswith("<"):
        return read_alb(text, name, ignore_sections=reading.ignore_sections)
    if re.search(r"^[ \t]*@noTasks", text, re.MULTILINE | re.IGNORECASE) or start.startswith("@"):
        return read_ntigen(text, name)
    if suffix == ".in2" or re.match(r"\d+[ \t]*\n", start):
        return read_in2(text, name, needs_end=suffix == ".in2")
    return ampl.read_ampl(text, name) if ampl.STATEMENT.search(text) else read_table(data, name, reading)
