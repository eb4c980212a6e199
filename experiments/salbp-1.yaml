description: The fewest stations without areas, on Scholl's 269 instances, against their optima

algorithms: [beam]
instances: [scholl-269]
problem: {minimize: [stations], areas: none}
budget: {seconds: 10}
