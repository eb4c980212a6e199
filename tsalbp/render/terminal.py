"""Tables in the terminal."""

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from tsalbp.render.text import printable


def console() -> Console:
    plain = Console(markup=False, highlight=False, emoji=False)
    if not plain.is_terminal:
        plain.width = 200
    return plain


def say(text: str = "") -> None:
    print("\n".join(map(printable, text.split("\n"))))


def show_rows(header: list[str], rows: list[list[str]], numeric: list[bool]) -> None:
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False)
    for name, right in zip(header, numeric):
        table.add_column(Text(name), justify="right" if right else "left", overflow="fold")
    for row in rows:
        table.add_row(*(Text(printable(cell)) for cell in row))
    console().print(table)
