description: How the colony study's ranking depends on what its paper leaves open, the pheromone floor above all

defaults: [moaco]
stages:
  A: null
  B: null
  floor-1e-100: {sweep: {floor: [1.0e-100]}}
  floor-1e-12: {sweep: {floor: [1.0e-12]}}
  floor-1e-5: {sweep: {floor: [1.0e-5]}}
  floor-1e-3: {sweep: {floor: [1.0e-3]}}
  floor-1e-1: {sweep: {floor: [1.0e-1]}}
  comp-elite: {sweep: {elite_by: [product]}}
  idea-start:
    algorithms: [idea]
    sweep: {thresholds: [[0], [0.2, 0.4, 0.6, 0.7, 0.9], [1]]}
  idea-fitted:  # this threshold was fitted to the paper's figures, so agreeing with them proves nothing
    algorithms: [idea]
    sweep: {thresholds: [[0.4]]}
