"""The declared columns of a results folder. docs/formats.md explains each."""

from collections.abc import Mapping

import pyarrow as pa

_INTS, _FLOATS = pa.list_(pa.int32()), pa.list_(pa.float64())

MEASURES = {
    "stations": pa.int32(),
    "cycle_time": pa.float64(),
    "area": pa.float64(),
    "workers": pa.int32(),
    "r3": pa.float64(),
    "shared_space": pa.float64(),
    "tool_units": pa.int32(),
}
_EFFORT = {"seconds": pa.float64(), "iterations": pa.int64(), "evaluations": pa.int64()}
_ROBUSTNESS = {
    "overloading_plans": pa.float64(),
    "overloaded_stations": pa.float64(),
    "overload": pa.list_(_FLOATS),
    **dict.fromkeys(("station_mean", "station_max", "plan_mean", "plan_max"), _FLOATS),
}
_LINE = {
    **MEASURES,
    "assignment": _INTS,
    "proven": pa.bool_(),
    "bounds": pa.struct(MEASURES),
    "borrowed": _FLOATS,
    "worker": _INTS,
    "start": _FLOATS,
    "robustness": pa.struct(_ROBUSTNESS),
}
_CELL = {
    "run_id": pa.string(),
    "stage": pa.string(),
    "algorithm": pa.string(),
    "instance": pa.string(),
    "seed": pa.int64(),
    "problem_id": pa.string(),
}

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


def conformed(table: pa.Table, schema: pa.Schema) -> pa.Table:
    """The table under another schema, with nulls for the columns that it lacks."""
    return pa.table(
        [table[f.name].cast(f.type) if f.name in table.column_names else pa.nulls(len(table), f.type) for f in schema],
        schema=schema,
    )
