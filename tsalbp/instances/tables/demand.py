"""A demand table: units of each product under each plan, with the plans as rows or as columns."""

from fractions import Fraction

from tsalbp.instances.tables.grid import FromLeft, Row
from tsalbp.instances.tables.summaries import is_total_label
from tsalbp.instances.tables.values import quantity, require_sound
from tsalbp.model.errors import require


def demand_table(rows: list[Row], task_headers: list[str], decimal: str | None) -> dict[str, dict[str, Fraction]]:
    """The products are whichever side of the table the task table's headers name."""
    rows = demand_rows(rows)
    require(len(rows) > 1, "its demand table needs a header, and a row per plan or per product.")
    header, *body = _without_margin(rows)
    for row in rows:
        for cell in row.cells:
            require_sound(cell, f"a cell in row {row.number} of its demand table")
    for row in body:
        require(len(row.cells) <= len(header.cells), f"row {row.number} of its demand table is longer than the header.")
    across, down = header.cells[1:], [row.cell(0) for row in body]
    require(len({*across}) == len(across) and len({*down}) == len(down), "its demand table names something twice.")
    units = {
        (name, other): quantity(row.cell(column), f"the demand in row {row.number}", decimal, declared=bool(decimal))[0]
        for name, row in zip(down, body)
        for column, other in enumerate(across, 1)
        if not is_total_label(name) and not is_total_label(other)
    }
    words = {word for text in task_headers for word in (text.casefold(), *text.casefold().replace("_", " ").split())}

    def named(names: list[str]) -> float:
        return sum(name.casefold() in words for name in names) / len(names)

    plans: dict[str, dict[str, Fraction]] = {}
    plans_are_rows = named(across) >= named(down)
    for (name, other), amount in units.items():
        plan, product = (name, other) if plans_are_rows else (other, name)
        plans.setdefault(plan, {})[product] = amount
    return plans


def demand_rows(rows: list[Row]) -> list[Row]:
    """Without titles and remarks, which have one cell. So has the header of one plan, but not in the first column."""
    margin = _margin(rows)
    return [row for row in rows if any(cell and not isinstance(cell, FromLeft) for cell in row.cells[margin + 1 :])]


def _without_margin(rows: list[Row]) -> list[Row]:
    margin = _margin(rows)
    return [Row(row.number, row.cells[margin:]) for row in rows]


def _margin(rows: list[Row]) -> int:
    return min(column for row in rows for column, cell in enumerate(row.cells) if cell)
