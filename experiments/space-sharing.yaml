description: What neighbouring stations gain by sharing space, solved exactly and greedily

algorithms: [cpsat, greedy]
instances: [sharing-small]
problem: {minimize: [stations], area: cycle-time}
sweep: {space_ratio: [0, 0.01, 0.02, 0.05, 0.1, 0.2]}
budget: {seconds: 60}
stages:
  fine: {}
  coarse: {sweep: {space_ratio: [0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1]}}
  large: {instances: [sharing-large], without: [cpsat]}
analysis: {published: [sharing_sweeps, sharing_fits, sharing_times]}
