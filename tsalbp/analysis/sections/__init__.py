"""The sections of every report. Each module holds one subject's tables, figures and sentences."""

from tsalbp.analysis.sections import effort, fronts, method, ranking, significance, sweeps, tuning

SECTIONS = [module.section for module in (ranking, significance, fronts, effort, sweeps, method)]
SECTIONS += [tuning.verdict, tuning.trials]
