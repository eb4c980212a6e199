"""Which column holds what: by its header, else by its content if only one reading fits."""

import re
import unicodedata
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field

from tsalbp.instances.tables.sheets import Row
from tsalbp.instances.tables.values import SECONDS, is_quantity, key_of, listed
from tsalbp.model.errors import InputError, suggestion

ROLES = ("task", "time", "area", "predecessors", "successors", "tools", "tool_area")

# Tried in turn on a header's words. `id` and `label` are candidates for the task column.
_HEADERS = {
    "other": r"\b(std|stdev|sd|deviation|variance|total|cumulative|start|finish|slack|setup|cycle|takt|idle|station)\b",
    "predecessors": r"\b(pred|prec|vorg|antec|anter|depend|prereq|previous|prior\b|after\b|follows\b|requires\b)",
    "successors": r"\b(succ|suces|nachf|follower|following|next\b|before\b)",
    "tool_area": r"\btools? (area|space|size)\b",
    "area": r"\b(area|areas|space|flache|platz|superficie|surface|espacio|footprint|floor)",
    "tools": r"\b(tools?|tooling|equipment|herramientas?|werkzeuge?|outils?)\b",
    "time": r"\b(times?|dur|duration|duracion|duracao|duree|tiempos?|temps|tempo|sam|smv|seconds|secs?|minutes)\b"
    r"|(zeit|dauer)\b|^(t|tj|ti|min|mins|tasktime)$",
    "id": r"\b(id|code|codigo|no|nr|num|number|taskid)\b|^#$",
    "label": r"\b(tasks?|operation|op|activity|element|job|step|name|tareas?|operacion|aufgabe|vorgang|tache|tarefa)\b",
}
_UNIT = re.compile(rf"|-|[(\[][^\d].*[)\]]|m[2²]?|{'|'.join(SECONDS)}", re.IGNORECASE)


def words_of(header: str) -> str:
    plain = unicodedata.normalize("NFKD", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header))
    return " ".join(re.findall(r"[^\W\d_]+|#", "".join(c for c in plain if not unicodedata.combining(c)).lower()))


def role_of(header: str) -> str | None:
    words = words_of(re.sub(r"[(\[][^()\[\]]*[)\]]", " ", header[:200])) or words_of(header[:200])
    return next((role for role, pattern in _HEADERS.items() if re.search(pattern, words)), None)


def unit_of(header: str) -> str | None:
    words = words_of(header[:200]).split()
    return "min" if {"sam", "smv"} & set(words) else next((word for word in words[::-1] if word in SECONDS), None)


def split_header(rows: list[Row], named: Collection[str] = ()) -> tuple[list[str], list[Row]]:
    """The headers, made up where there are none, and the rows below them."""
    width = max(len(row.cells) for row in rows)

    def telling(row: Row) -> int:
        found = {role_of(cell) or cell in named for cell in row.cells} - {False, "other"}
        return 0 if any(map(is_quantity, row.cells)) else len(found)

    top = max(rows[:30], key=telling)
    if telling(top) < 2:
        top = next((row for row in rows if sum(map(bool, row.cells)) > 1), rows[0])
    has_header = not any(map(is_quantity, top.cells))
    headers = [(top.cell(i) if has_header else "") or f"column {i + 1}" for i in range(width)]
    body = [row for row in rows if row.number >= top.number + has_header and row.cells != top.cells * has_header]
    if body and has_header and all(_UNIT.fullmatch(cell) for cell in body[0].cells):
        units = body.pop(0)
        headers = [f"{header} ({units.cell(i)})" if units.cell(i) else header for i, header in enumerate(headers)]
    return headers, body


@dataclass
class Columns:
    headers: list[str]
    rows: list[Row]
    note: Callable[[str], None]
    found: dict[str, list[int]] = field(default_factory=dict)
    """The columns of each role."""

    def choose(self, chosen: Mapping[str, str], products: Collection[str]) -> None:
        for role, header in chosen.items():
            if role not in ROLES:
                raise InputError(f'a column cannot be the "{role}". {suggestion(role, ROLES)}')
            self.found[role] = [] if header == "none" else [self._named(header)]
        self.found["products"] = [self._product(product) for product in products]
        taken, by_header = self._taken(), dict[str | None, list[int]]()
        for column, header in enumerate(self.headers):
            if column not in taken and any(self._cells(column)):
                by_header.setdefault(role_of(header), []).append(column)
        arcs_chosen = bool({"predecessors", "successors"} & chosen.keys())
        for role in ROLES[1:]:
            if role not in self.found and not (arcs_chosen and role in ("predecessors", "successors")):
                self.found[role] = by_header.get(role, [])
        for role in ("predecessors", "successors"):
            self.found[role] = self._with_continuations(self.found.get(role, []))
        if "task" not in chosen:
            self._find_tasks([*by_header.get("id", []), *by_header.get("label", [])], by_header.get(None, []))
        if not self.arcs and not arcs_chosen:
            self._find_arcs([column for column in by_header.get(None, []) if column not in self._taken()])
        if not products:
            self._find_time()
        for role in ("area", "tool_area"):
            self.found[role] = [column for column in self.found[role] if role in chosen or self._numeric(column)]
            self._refuse_several(role, self.found[role])

    @property
    def arcs(self) -> list[int]:
        return [*self.found["predecessors"], *self.found["successors"]]

    def _taken(self) -> set[int]:
        return {column for columns in self.found.values() for column in columns}

    def _cells(self, column: int) -> list[str]:
        return [row.cell(column) for row in self.rows]

    def _numeric(self, column: int) -> bool:
        cells = list(filter(None, self._cells(column)))
        return 2 * sum(map(is_quantity, cells)) > len(cells)

    def _named(self, header: str) -> int:
        for column, own in enumerate(self.headers):
            if header.casefold() in (own.casefold(), str(column + 1)):
                return column
        raise InputError(f'it has no column "{header}". {suggestion(header, self.headers)}')

    def _product(self, product: str) -> int:
        word = re.compile(rf"(?<![^\W_]){re.escape(product)}(?![^\W_])", re.IGNORECASE)
        columns = [i for i, header in enumerate(self.headers) if header.casefold() == product.casefold()]
        columns = columns or [i for i, h in enumerate(self.headers) if word.search(h) and role_of(h) in (None, "time")]
        if len(columns) != 1:
            raise InputError(f'the product "{product}" of the demand table needs exactly one time column of its name.')
        return columns[0]

    def _with_continuations(self, columns: list[int]) -> list[int]:
        """A list may run on under blank headers."""
        for column in columns:
            if self.headers[column + 1 : column + 2] == [f"column {column + 2}"] and column + 1 not in self._taken():
                columns.append(column + 1)
        return columns

    def _references(self, task: int, column: int) -> list[int | None]:
        """For each name in a column, how many rows further down its task is."""
        place = {key_of(cell): row for row, cell in enumerate(self._cells(task)) if cell}
        names = ((row, key_of(name)) for row, cell in enumerate(self._cells(column)) for name in listed(cell, place))
        return [place[name] - row if name in place else None for row, name in names]

    def _find_tasks(self, named: list[int], unnamed: list[int]) -> None:
        def merit(column: int) -> tuple[int, bool]:
            resolved = sum(step is not None for arcs in self.arcs for step in self._references(column, arcs))
            return resolved, len(set(self._cells(column))) == len(self.rows)

        candidates = [*named, *(column for column in unnamed if column not in self._taken())][:20]
        if not candidates:
            raise InputError("no column names the tasks. Add one, or point to it with --column task=HEADER.")
        self.found["task"] = [column := max(candidates, key=merit)]
        if column not in named:
            self.note(f'took "{self.headers[column]}" for the tasks (--column task=HEADER chooses another).')

    def _find_arcs(self, candidates: list[int]) -> None:
        steps = {column: self._references(self.found["task"][0], column) for column in candidates[:20]}
        fitting = [column for column, own in steps.items() if own and all(own)]
        self._refuse_several("predecessors", fitting)
        if not fitting:
            if unread := [
                f'"{self.headers[column]}"' for column, own in steps.items() if 2 * sum(map(bool, own)) > len(own)
            ]:
                raise InputError(f"{unread[0]} may list precedences. Say --column predecessors=HEADER, or =none.")
            self.note("found no precedences, so the tasks may come in any order (--column predecessors=HEADER).")
            return
        header, later = self.headers[fitting[0]], {(step or 0) > 0 for step in steps[fitting[0]]}
        if len(later) > 1:
            raise InputError(f'"{header}" lists tasks. Say --column predecessors="{header}" or successors="{header}".')
        self.found[role := "successors" if True in later else "predecessors"] = fitting
        self.note(f'took "{header}" for the {role}, as it names only {"later" if True in later else "earlier"} tasks.')

    def _find_time(self) -> None:
        if not self.found["time"]:
            self.found["time"] = [c for c in range(len(self.headers)) if c not in self._taken() and self._numeric(c)]
            if not self.found["time"]:
                raise InputError("no column holds the task times. Add one, or point to it with --column time=HEADER.")
            if len(self.found["time"]) == 1:
                self.note(f'took "{self.headers[self.found["time"][0]]}", the only other numbers, for the times.')
        self._refuse_several("time", self.found["time"], " For times per product, give --demand FILE.")

    def _refuse_several(self, role: str, columns: list[int], more: str = "") -> None:
        if len(columns) > 1:
            names = " or ".join(f'"{self.headers[column]}"' for column in columns[:10])
            raise InputError(f"the {role} could be in {names}. Choose with --column {role}=HEADER.{more}")
