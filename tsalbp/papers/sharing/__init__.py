"""The thesis on stations that share space, and tasks that share tools."""

from tsalbp.analysis.analysis import Analysis
from tsalbp.papers.sharing import space_figures, space_tables, times, tool_figures, tool_tables
from tsalbp.papers.sharing.claims import CLAIMS as CLAIMS
from tsalbp.render.parts import Place, Section


def sections(analysis: Analysis) -> list[Section]:
    return [
        Section("Space sharing", Place.OPENING, space_tables.space_tables(analysis.data), space_figures.space_figures),
        Section("Tool sharing", Place.OPENING, tool_tables.tool_tables(analysis.data), tool_figures.tool_figures),
        Section("Time to solve", Place.EFFORT, times.time_tables(analysis.data)),
    ]
