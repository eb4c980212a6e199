"""The declared columns of a results folder. docs/formats.md explains each."""

from collections.abc import Mapping
from typing import Any, get_args, get_origin, get_type_hints

import pyarrow as pa

from tsalbp.model import line
from tsalbp.model.box import Box
from tsalbp.model.rules import RULES

_PLAIN = {int: pa.int32(), float: pa.float64(), bool: pa.bool_()}


def _arrow_type(kind: Any) -> pa.DataType:
    if get_origin(kind) in (list, tuple):
        return pa.list_(_arrow_type(get_args(kind)[0]))
    return (
        _PLAIN[kind]
        if kind in _PLAIN
        else pa.struct({name: _arrow_type(part) for name, part in get_type_hints(kind).items()})
    )


MEASURES = {name: _PLAIN[line.FIELDS[name]] for name in line.MEASURES}
_EFFORT = {"seconds": pa.float64(), "iterations": pa.int64(), "evaluations": pa.int64()}
_BOUNDS = pa.struct({name: MEASURES[name] for name in Box._fields})
_LINE = {
    **MEASURES,
    **{name: _BOUNDS if name == "bounds" else _arrow_type(kind) for name, kind in line.FIELDS.items()},
    **{name: _arrow_type(kind) for rule in RULES for name, kind in rule.detail_types.items()},
}
_CELL = {
    "run_id": pa.string(),
    "stage": pa.string(),
    "algorithm": pa.string(),
    "instance": pa.string(),
    "seed": pa.int64(),
    "problem_id": pa.string(),
}

TRAINING = "training"
"""The stage of a tuning's trials."""

PLAN = pa.schema({**_CELL, "deterministic": pa.bool_()})
RUNS = pa.schema(
    {
        **_CELL,
        "status": pa.string(),
        "outcome": pa.string(),
        "error": pa.string(),
        "attempts": pa.int32(),
        **_EFFORT,
        "front": pa.list_(pa.struct(_LINE)),
        "trace": pa.list_(pa.struct({**_EFFORT, **MEASURES})),
        "imported": pa.bool_(),
        "checked": pa.bool_(),
        "solver": pa.string(),
        "budget": pa.struct({**_EFFORT, "clock": pa.string()}),
        "threads": pa.int32(),
        "host": pa.string(),
        "cpu": pa.string(),
        "versions": pa.string(),
        "finished": pa.timestamp("ms", "UTC"),
    }
)


def extended(schema: pa.Schema, swept: Mapping[str, pa.DataType]) -> pa.Schema:
    return pa.schema([*schema, *swept.items()])


def swept_columns(*schemas: pa.Schema) -> dict[str, pa.DataType]:
    """The columns beyond the declared ones, each in a type that holds its values from every schema."""
    columns: dict[str, pa.DataType] = {}
    for field in (field for schema in schemas for field in schema):
        if field.name not in RUNS.names and field.name not in PLAN.names:
            types = {field.type, columns.get(field.name, field.type)}
            numeric = all(pa.types.is_integer(kind) or pa.types.is_floating(kind) for kind in types)
            columns[field.name] = field.type if len(types) == 1 else pa.float64() if numeric else pa.string()
    return columns


def holds_runs(schema: pa.Schema) -> bool:
    """Its lines may lack the measures of rules that came after it was written."""

    def fits(stored: pa.DataType, declared: pa.DataType) -> bool:
        if pa.types.is_list(stored) and pa.types.is_list(declared):
            return fits(stored.value_type, declared.value_type)
        if pa.types.is_struct(stored) and pa.types.is_struct(declared):
            return all(part.name in declared.names and fits(part.type, declared[part.name].type) for part in stored)
        return bool(stored == declared)

    return all(field.name in schema.names and fits(schema.field(field.name).type, field.type) for field in RUNS)


def conformed(table: pa.Table, schema: pa.Schema) -> pa.Table:
    """The table under another schema, with nulls for the columns and fields that it lacks."""
    return pa.table(
        [table[f.name].cast(f.type) if f.name in table.column_names else pa.nulls(len(table), f.type) for f in schema],
        schema=schema,
    )
