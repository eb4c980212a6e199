description: The default solver against Zamzam and Elakkad's 80 results with two workers

algorithms: [auto]
instances: [{name: manned-29, areas: none}, manned-51]
problem: {max_workers: 2}
budget: {seconds: 10}
stages:  # a verdict pools the seeds of a stage, so each seed has its own
  seed-1: {seeds: [1]}
  seed-2: {seeds: [2]}
  seed-3: {seeds: [3]}
  fewest-stations: {problem: {minimize: [stations]}}
analysis: {published: [manned_no_area, manned_with_area]}
