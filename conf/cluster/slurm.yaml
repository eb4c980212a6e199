# A Slurm job array, and a job that merges and reports. cluster.slurm.* holds the settings of your site.
kind: slurm
