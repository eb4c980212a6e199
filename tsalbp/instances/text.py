"""From bytes on disk to text, and from text to JSON or YAML values, within limits."""

import json
from collections import Counter
from contextlib import suppress
from pathlib import Path
from typing import Any

import yaml

from tsalbp.instances.encoding import decoded
from tsalbp.model.errors import InputError

MAX_BYTES = 50 * 2**20
MAX_DEPTH = 30
MAX_VALUES = 5_000_000

_Loader: Any = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"it cannot be read ({error.strerror}).") from None
    if len(data) > MAX_BYTES:
        raise InputError(f"it is larger than the limit of {MAX_BYTES >> 20} MB.")
    return data


def decode(data: bytes, encoding: str | None = None) -> str:
    """Without a guess at its code page, which would have to be announced."""
    return decoded(data, encoding, may_guess=False).text


def parse_json(text: str) -> Any:
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        cut = " Is the file cut short?" if error.pos >= len(text.rstrip()) - 1 else ""
        raise InputError(f"line {error.lineno}: this is not valid JSON ({error.msg}).{cut}") from None
    except RecursionError:
        raise InputError("it is nested too deeply.") from None
    except InputError:
        raise
    except ValueError:
        raise InputError("it holds a number with too many digits.") from None


def _without_repeats(pairs: list[tuple[Any, Any]]) -> dict[Any, Any]:
    values = dict(pairs)
    if len(values) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise InputError(f'the key "{key}" is given twice in one place. Remove one.')
    return values


def parse_yaml(text: str, *, typed: bool = True) -> Any:
    """Without `typed`, scalars stay as written: a task may be called `no` or `010`, and 1:30 is not 90."""
    try:
        _refuse_excess(text)
        if typed:
            return yaml.load(text, _Loader)
        return _as_written(yaml.compose(text, _Loader))
    except yaml.MarkedYAMLError as error:
        line = f"line {error.problem_mark.line + 1}: " if error.problem_mark else ""
        raise InputError(f"{line}this is not valid YAML ({error.problem}).") from None
    except InputError:
        raise
    except (yaml.YAMLError, ValueError) as error:
        raise InputError(f"this is not valid YAML ({str(error).splitlines()[0]}).") from None


def parse_value(text: str) -> Any:
    """What follows the = of an option. YAML alone would take 1e-3 for text, and need a space after each colon."""
    for number in (int, float):
        with suppress(ValueError):
            return number(text)
    return parse_yaml(text.replace(":", ": ") if text.startswith("{") else text)


def _refuse_excess(text: str) -> None:
    """Count values as if every alias were written out, without writing any out."""
    sizes: dict[str | None, int] = {}
    opened: list[tuple[str | None, int]] = []
    total = 0
    for event in yaml.parse(text, _Loader):
        if isinstance(event, yaml.CollectionEndEvent):
            anchor, before = opened.pop()
            sizes[anchor] = total - before
        elif isinstance(event, yaml.CollectionStartEvent):
            opened.append((event.anchor, total))
            sizes[event.anchor] = MAX_VALUES  # an alias inside its own anchor never ends
        total += sizes.get(event.anchor, 1) if isinstance(event, yaml.AliasEvent) else 1
        if len(opened) > MAX_DEPTH or total > MAX_VALUES:
            raise InputError(f"it is nested deeper than {MAX_DEPTH}, or unfolds to over {MAX_VALUES:,} values.")


def _as_written(node: yaml.Node | None) -> Any:
    if node is None or node.tag.endswith(":null"):
        return None
    if isinstance(node, yaml.SequenceNode):
        return [_as_written(item) for item in node.value]
    if isinstance(node, yaml.MappingNode):
        return _without_repeats([(str(_as_written(key)), _as_written(value)) for key, value in node.value])
    return node.value
