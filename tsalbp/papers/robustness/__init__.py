"""Lines under changing demand (Chica, Cordón, Damas and Bautista)."""

from functools import partial

from tsalbp.analysis.analysis import Analysis
from tsalbp.papers.robustness.best_known import best_known_tables
from tsalbp.papers.robustness.claims import CLAIMS as CLAIMS
from tsalbp.papers.robustness.figures import robustness_figures
from tsalbp.papers.robustness.tables import robustness_tables
from tsalbp.render.parts import Place, Section


def sections(analysis: Analysis) -> list[Section]:
    tables = [
        *robustness_tables(analysis.data, analysis.contests),
        *best_known_tables(analysis.data, analysis.contests),
    ]
    return [Section("Robustness", Place.FRONTS, tables, partial(robustness_figures, analysis.data.problems))]
