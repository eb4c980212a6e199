description: The fewest stations within an area, on Scholl's 269 instances, against the best known

algorithms: [beam]
instances: [scholl-269]
problem: {minimize: [stations], area: cycle-time}
budget: {seconds: 15}
