"""The five papers. Each folder has its published values, tables and figures, and hands the report its sections."""

from tsalbp.papers import ant_system, colonies, manning, robustness, sharing

PAPERS = [module.sections for module in (sharing, manning, colonies, ant_system, robustness)]
NAMING = colonies.NAMING
