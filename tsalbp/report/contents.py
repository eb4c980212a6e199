"""A report's contents: the sections that every study gets, and those that the papers add."""

from dataclasses import replace

from tsalbp.analysis import claims
from tsalbp.analysis.analysis import Analysis
from tsalbp.analysis.data import Data
from tsalbp.analysis.sections import SECTIONS
from tsalbp.papers import CLAIMS, NAMING, PAPERS
from tsalbp.render.parts import Section, Table


def _tables_of(sections: list[Section]) -> dict[str, Table]:
    return {table.name: table for section in sections for table in section.tables if len(table.frame) or table.always}


class Contents:
    def __init__(self, data: Data) -> None:
        analysis = Analysis(data, NAMING)
        self.study, self.label = data.study, NAMING.label
        self.legend = NAMING.legend if any(self.label(name) != name for name in analysis.order) else ""
        sections = [make(analysis) for make in SECTIONS] + [section for make in PAPERS for section in make(analysis)]
        sections.append(claims.section(data, _tables_of(sections), CLAIMS))
        self.tables = _tables_of(sections)
        # A paper's table takes the place of a general one of its name.
        unplaced = dict(self.tables)
        self.sections = [
            replace(section, tables=[unplaced.pop(table.name) for table in section.tables if table.name in unplaced])
            for section in sorted(sections, key=lambda section: section.place)
        ]
        self.findings = [
            sentence for section in self.sections for part in (section, *section.tables) for sentence in part.findings
        ]
        self.warnings = [sentence for section in reversed(self.sections) for sentence in section.warnings]

    @property
    def headline_tables(self) -> list[Table]:
        """For the terminal: those of the first place that has any."""
        placed = [(section.place, table) for section in self.sections for table in section.tables if table.headline]
        return [table for place, table in placed if place == placed[0][0]]
