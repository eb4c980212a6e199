"""From a study to a campaign, in the way that its `cluster` says."""

from typing import Any

from tsalbp.campaign import slurm
from tsalbp.campaign.driver import Campaign, Summary, holding
from tsalbp.campaign.progress import Progress
from tsalbp.store.folder import REFERENCES, Folder, refuse_unrelated
from tsalbp.study.resuming import plan_of
from tsalbp.study.study import Study


def run_campaign(study: Study, references: dict[str, Any] | None = None) -> Summary:
    """`references` are copied in for the analysis. Ctrl-C or SIGTERM saves, and then raises KeyboardInterrupt."""
    folder, by_slurm = Folder(study.folder), study.cluster.kind == "slurm"
    folder.refuse_foreign()
    plan = plan_of(study)
    if references is not None:
        refuse_unrelated(str(study.analysis.reference_from), references, {each.case.id for each in plan.series})
    site = slurm.Site.of(study.cluster.slurm) if by_slurm else None
    with holding(folder), Progress() as progress:
        submitted = slurm.Submitted(folder)
        if not by_slurm:
            submitted.refuse_if_queued()
        if references is not None:
            folder.write(REFERENCES, {"from": study.analysis.reference_from, "problems": references})
        if site:
            return slurm.submit(plan, site, submitted, progress)
        campaign = Campaign(plan, folder, progress)
        submitted.hand_over(campaign)
        return campaign.run()
