"""All the analysis of one study, in the order in which a report tells it."""

from tsalbp.analysis import health, ranks, scoring, statistics
from tsalbp.analysis.agreement import agreement_tables
from tsalbp.analysis.anytime import anytime_table
from tsalbp.analysis.data import Data
from tsalbp.analysis.effort import effort_tables
from tsalbp.analysis.findings import findings
from tsalbp.analysis.manned import manned_tables
from tsalbp.analysis.optima import optima_tables
from tsalbp.analysis.robustness import robustness_tables
from tsalbp.analysis.space_sharing import space_tables
from tsalbp.analysis.sweeps import sweep_tables
from tsalbp.analysis.table import Table
from tsalbp.analysis.tool_sharing import tool_tables
from tsalbp.analysis.twins import twin_tables

_ALWAYS = ("indicators", "ranks", "wilcoxon", "wilcoxon_instances", "reference_fronts")


class Analysis:
    def __init__(self, data: Data) -> None:
        self.data = data
        self.contests = scoring.contests(data)
        self.scored = scored = scoring.scores(data, self.contests)
        ranked = ranks.ranks(scored)
        self.order = ranks.order(ranked)
        twins = twin_tables(data, scored)
        self.warnings = [*health.warnings(data), *scoring.warnings(data, self.contests, scored)]
        sections = {
            "Space sharing": space_tables(data),
            "Tool sharing": tool_tables(data),
            "Several workers": manned_tables(data),
            "Ranks": [
                *optima_tables(data),
                *ranks.rank_tables(ranked),
                *agreement_tables(data, ranked),
                *twins,
                scoring.indicator_table(data, scored),
            ],
            "Significance": [
                *(
                    Table(name, title, statistics.wilcoxon(data, scored, self.order, duels), shown=False)
                    for name, title, duels in (
                        ("wilcoxon_instances", "Wilcoxon tests over instances", statistics.duels_of_instances),
                        ("wilcoxon", "Wilcoxon tests over runs, of these instances only", statistics.duels_of_runs),
                    )
                ),
                Table("friedman", "Friedman tests", statistics.friedman(data, scored), shown=False),
            ],
            "Fronts": scoring.front_tables(self.contests),
            "Robustness": robustness_tables(data, self.contests),
            "Effort": [anytime_table(data, self.contests), *effort_tables(data)],
            "Sweeps": sweep_tables(data, scored),
            "Method": health.health_tables(data),
        }
        self.sections = {
            title: [table for table in tables if len(table.frame) or table.name in _ALWAYS]
            for title, tables in sections.items()
        }
        self.tables = {table.name: table for tables in self.sections.values() for table in tables}
        self.findings = [sentence for table in self.tables.values() for sentence in table.findings]
        self.findings += findings(data, scored, ranked, twins[0].frame)

    @property
    def headline_tables(self) -> list[Table]:
        """For the terminal: those of the first section that has any."""
        by_section = ([table for table in tables if table.headline] for tables in self.sections.values())
        return next(filter(None, by_section), [])
