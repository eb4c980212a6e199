"""Reading an instance file of any format, which its content decides."""

import re
from pathlib import Path

from tsalbp.instances.formats import ampl
from tsalbp.instances.formats.alb import read_alb
from tsalbp.instances.formats.document import from_document
from tsalbp.instances.formats.in2 import read_in2
from tsalbp.instances.formats.ntigen import read_ntigen
from tsalbp.instances.options import Reading
from tsalbp.instances.source import Source
from tsalbp.instances.text import decode, parse_json, parse_yaml, read_bytes
from tsalbp.model.errors import InputError
from tsalbp.model.instance import Instance


def read_file(path: Path, reading: Reading | None = None) -> Instance:
    reading = reading or Reading()
    try:
        source = Source(path.stem, read_bytes(path), reading.encoding)
        instance = _other_than_table(source, path.suffix.lower(), reading)
        if instance:
            return with_precedence_file(instance, reading)
        from tsalbp.instances.tables.reader import read_table  # other formats start faster without it

        return read_table(source, reading)
    except InputError as error:
        joint = "," if re.match(r"(line|row|column) \d", str(error)) else ":"
        raise InputError(f"{path}{joint} {error}") from None


def with_precedence_file(instance: Instance, reading: Reading | None) -> Instance:
    if not reading or not reading.precedences:
        return instance
    from tsalbp.instances.tables.precedence_file import PrecedenceFile

    return PrecedenceFile(reading).added_to(instance)


def _other_than_table(source: Source, suffix: str, reading: Reading) -> Instance | None:
    if source.is_workbook or suffix in (".csv", ".tsv"):
        return None
    # The classic formats hold no names, so the code page of their remarks is not worth a guess.
    name, text = source.name, decode(source.data, source.encoding)
    start = text.lstrip()
    if suffix in (".yaml", ".yml"):
        return from_document(parse_yaml(source.text, typed=False), name)
    if suffix == ".json" or start.startswith("{"):
        return from_document(parse_json(source.text), name)
    if suffix == ".alb" or start.startswith("<"):
        return read_alb(text, name, ignore_sections=reading.ignore_sections)
    if re.search(r"^[ \t]*@noTasks", text, re.MULTILINE | re.IGNORECASE) or start.startswith("@"):
        return read_ntigen(text, name)
    if suffix == ".in2" or _begins_with_task_count(start):
        return read_in2(text, name, needs_end=suffix == ".in2")
    return ampl.read_ampl(source.text, name) if ampl.STATEMENT.search(text) else None


def _begins_with_task_count(text: str) -> bool:
    """As an IN2 file does. In a file of times alone, the first number is just one of them."""
    if not re.match(r"\d+[ \t]*\n", text):
        return False
    first, *others = (line.strip() for line in text.split("\n") if line.strip())
    are_all_times = all(re.fullmatch(r"\d*\.?\d+", line) for line in others)
    return not are_all_times or first.lstrip("0") == str(len(others))
