description: How the genetic algorithm for two workers depends on what its paper misprints or leaves open

algorithms: [manned-ga]
algorithm:
  table-bound: {base: manned-ga, worker_bound: line}
  shares: {base: manned-ga, rates: shares}
  shuffled: {base: manned-ga, shuffle_pool: true}
  all-three: {base: manned-ga, worker_bound: line, rates: shares, shuffle_pool: true}
instances: [manned-29]
problem: {areas: none, max_workers: 2}
seeds: 10
budget: {seconds: 10}
stages:
  A: {sweep: {beta: [2, 100, 10000]}}
  readings: {algorithms: [manned-ga, table-bound, shares, shuffled, all-three]}
analysis: {published: [manned_no_area]}
