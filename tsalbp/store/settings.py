"""How a study is analysed. These settings are stored with it, and can be changed without running anything."""

from dataclasses import dataclass, field
from typing import Literal

from tsalbp.model.errors import require, suggestion
from tsalbp.model.problem import OBJECTIVES


@dataclass(frozen=True, kw_only=True)
class AnalysisSettings:
    theta: float = 0.75
    """A run covers another if it dominates more than this share of its points."""
    weak_coverage: bool = False
    """An equal point counts as covered."""
    significance: float = 0.05
    reference_rule: Literal["front", "worst"] = "front"
    """The hypervolume's reference point follows the worst values of the pseudo-optimal front, or of all runs."""
    reference_factor: float = 2.0
    """Under `front` it is this multiple of them, so that runs far behind that front still have a volume."""
    reference_margin: float = 0.1
    """And this share of their range more."""
    reference_point: dict[str, float] = field(default_factory=dict)
    """Or at these values, by objective."""
    reference_from: str | None = None
    """A results folder whose reference fronts and points are used, so that two studies share one scale."""
    pairs: Literal["best", "all"] = "best"
    """The Wilcoxon matrices hold the four best algorithms with their variants, or all."""
    indicator: Literal["hypervolume", "epsilon", "igd_plus"] = "hypervolume"
    """What the tables by instance and by feature, and the box plots, show of a front."""
    versus: str | None = None
    """The algorithm that the others are tested against, instance by instance. By default the best ranked."""
    rival: str | None = None
    """The one whose attainment is set against it. By default the best ranked of the others."""
    target_gap: float | None = None
    """How far a target may fall short of the reference: by default 0 for one objective, and 0.05 of a hypervolume."""
    draw: tuple[str, ...] = ()
    """The instances that get figures of their own. By default a few."""
    draw_stages: tuple[str, ...] = ()
    """The stages that get box plots, attainment, profiles and features. By default the first that compares any."""
    seconds: float | None = None
    """Judge each run as it stood after so many seconds."""
    published: tuple[str, ...] = ()
    """The papers' tables to set beside ours."""

    def __post_init__(self) -> None:
        require(0 <= self.theta < 1, "theta must be at least 0 and below 1.")
        require(0 < self.significance < 1, "significance must be between 0 and 1.")
        require(self.reference_factor >= 1, "reference_factor must be at least 1.")
        require(self.reference_margin >= 0, "reference_margin cannot be negative.")
        require(self.seconds is None or self.seconds > 0, "seconds must be more than 0.")
        require(
            self.target_gap is None or 0 <= self.target_gap < 1,
            "target_gap must be at least 0 and below 1: write 0.05 for 5 %.",
        )
        require(self.rival is None or self.rival != self.versus, "rival and versus must be two algorithms.")
        for name in self.reference_point:
            require(name in OBJECTIVES, f'reference_point has no objective "{name}". {suggestion(name, OBJECTIVES)}')
