description: The shortest cycle time without areas, on Scholl's 302 instances, against his bounds

algorithms: [beam]
instances: [scholl-302]
problem: {minimize: [cycle_time], areas: none}
budget: {seconds: 15}
