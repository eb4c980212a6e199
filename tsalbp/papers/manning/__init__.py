"""Several workers at a station (Zamzam and Elakkad, 2021)."""

from tsalbp.analysis.analysis import Analysis
from tsalbp.papers.manning.claims import CLAIMS as CLAIMS
from tsalbp.papers.manning.figures import manned_figures
from tsalbp.papers.manning.tables import manned_tables
from tsalbp.render.parts import Place, Section


def sections(analysis: Analysis) -> list[Section]:
    return [Section("Several workers", Place.OPENING, manned_tables(analysis.data), manned_figures)]
