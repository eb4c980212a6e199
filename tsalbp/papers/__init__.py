"""The five papers. Each folder has its published values, tables, figures and claims, and hands them to the report."""

from tsalbp.papers import ant_system, colonies, manning, robustness, sharing

_FOLDERS = (sharing, manning, colonies, ant_system, robustness)
PAPERS = [folder.sections for folder in _FOLDERS]
CLAIMS = [claim for folder in _FOLDERS for claim in folder.CLAIMS]
NAMING = colonies.NAMING
