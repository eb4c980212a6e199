description: The fewest stations on every seventh of Otto's instances of 1,000 tasks, against the published bounds

defaults: [salbp-1]
instances: [otto-1000-sample]
limits: {memory_mb: 1000}
