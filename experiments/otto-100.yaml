description: The fewest stations on Otto's 525 instances of 100 tasks, against the published bounds

defaults: [salbp-1]
instances: [otto-100]
