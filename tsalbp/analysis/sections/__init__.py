"""The sections of every report. Each module holds one subject's tables, figures and sentences."""

from tsalbp.analysis.sections import (
    effort,
    features,
    fronts,
    instances,
    method,
    ranking,
    significance,
    sweeps,
    targets,
    tuning,
)

_MODULES = (ranking, instances, significance, fronts, effort, targets, features, sweeps, method)
SECTIONS = [*(module.section for module in _MODULES), tuning.verdict, tuning.trials]
