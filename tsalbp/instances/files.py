"""Reading an instance file of any format, which its content decides."""

import re
from pathlib import Path

from tsalbp.instances.classic import read_alb, read_in2, read_ntigen
from tsalbp.instances.document import from_document
from tsalbp.instances.text import decode, parse_json, parse_yaml, read_bytes
from tsalbp.model.errors import InputError
from tsalbp.model.instance import Instance


def read_file(path: Path, *, ignore_sections: bool = False) -> Instance:
    try:
        text, suffix, name = decode(read_bytes(path)), path.suffix.lower(), path.stem
        start = text.lstrip()
        if suffix in (".yaml", ".yml"):
            return from_document(parse_yaml(text, typed=False), name)
        if suffix == ".json" or start.startswith("{"):
            return from_document(parse_json(text), name)
        if suffix == ".alb" or start.startswith("<"):
            return read_alb(text, name, ignore_sections=ignore_sections)
        if re.search(r"^\s*@noTasks", text, re.MULTILINE | re.IGNORECASE) or start.startswith("@"):
            return read_ntigen(text, name)
        if suffix == ".in2" or re.match(r"\d+[ \t]*\n", start):
            return read_in2(text, name, needs_end=suffix == ".in2")
        raise InputError("its format is not one that tsalbp reads: JSON, YAML, IN2, .alb or NTIGen.")
    except InputError as error:
        raise InputError(f"{path}{',' if re.match('(line|row) ', str(error)) else ':'} {error}") from None
