"""A campaign as Slurm jobs: an array in which each job does a shard, and a last job that merges and reports.

submission.py    puts the jobs in the queue
job.py           what they run
status.py        what `tsalbp status` says of them
sizing.py        how many jobs, and how long
submitted.py     what a folder knows of its jobs, under slurm/
site.py          Slurm's commands
"""

from tsalbp.campaign.slurm.site import Site
from tsalbp.campaign.slurm.submission import submit
from tsalbp.campaign.slurm.submitted import Submitted

__all__ = ["Site", "Submitted", "submit"]
