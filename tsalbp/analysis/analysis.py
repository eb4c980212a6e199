"""An Analysis: the scores and ranks of a study, from which every section of its report starts."""

from collections.abc import Callable
from typing import NamedTuple

from tsalbp.analysis import ranks, scoring
from tsalbp.analysis.data import Data


class Naming(NamedTuple):
    """A convention that makes some algorithms variants of others."""

    label: Callable[[str], str] = str
    """How a name is printed."""
    family: Callable[[str], str] = str
    """The algorithm that it is a variant of, or itself."""
    variants: str = "Variants"
    legend: str = ""
    """Explains the labels."""


class Analysis:
    def __init__(self, data: Data, naming: Naming) -> None:
        self.data, self.naming = data, naming
        self.contests = scoring.contests(data)
        self.scored = scoring.scores(data, self.contests)
        self.ranked = ranks.ranks(self.scored)
        self.order = ranks.order(self.ranked)
