"""Eight ant colonies, with and without heuristic (Rada-Vilela, Chica, Cordón and Damas, 2013)."""

from tsalbp.analysis.analysis import Analysis, Naming
from tsalbp.papers.colonies.agreement import agreement_tables
from tsalbp.papers.colonies.claims import CLAIMS as CLAIMS
from tsalbp.papers.colonies.effort import effort_tables
from tsalbp.papers.colonies.ends import end_tables
from tsalbp.papers.colonies.names import family, starred
from tsalbp.papers.colonies.twins import twin_tables
from tsalbp.render.parts import Place, Section

NAMING = Naming(starred, family, "Blind variants", "A star marks a blind variant, one without heuristic information.")


def sections(analysis: Analysis) -> list[Section]:
    ranks = [*agreement_tables(analysis.data, analysis.ranked), *twin_tables(analysis.data, analysis.scored)]
    ranks += end_tables(analysis.data, analysis.contests)
    return [
        Section("Colonies", Place.RANKS, ranks),
        Section("The heuristic's price", Place.EFFORT, effort_tables(analysis.data)),
    ]
