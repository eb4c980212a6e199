description: Tuning the GRASP

algorithm:
  grasp: {_target_: "grasp.py:Grasp"}
instances: [generated/n50-1..8]
problem: {minimize: [stations, area]}
seeds: 2
budget: {seconds: 0.05}
out: results/grasp-tuning

tune:
  algorithm: grasp
  space:
    greed: {low: 0, high: 1}
    tries: {low: 1, high: 5000, log: true}
  trials: 24
  test_instances: [generated/n50-101..110]
