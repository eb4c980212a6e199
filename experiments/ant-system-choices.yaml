description: How the Ant System's count of optima depends on what its paper leaves open

algorithms: [ant-system, floor-0.1, floor-0.5, cumulative, no-pheromone, ants-d, ants-r, swapped, swapped-d, swapped-r]
algorithm:
  floor-0.1: {base: ant-system, floor: 0.1}
  floor-0.5: {base: ant-system, floor: 0.5}
  cumulative: {base: ant-system, reading: cumulative}
  no-pheromone: {base: ant-system, alpha: 0}
  ants-d: {base: ant-system, direction: forward}
  ants-r: {base: ant-system, direction: reversed}
  # The paper's formula puts alpha on the pheromone, and its text puts it on the heuristic.
  swapped: {base: ant-system, alpha: 1, beta: 5}
  swapped-d: {base: swapped, direction: forward}
  swapped-r: {base: swapped, direction: reversed}
instances: [scholl-269]
problem: {minimize: [stations], area: cycle-time, areas: times}
stop_at_optimum: true
budget: {seconds: 30}
analysis: {published: [ant_system]}
