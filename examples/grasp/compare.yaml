description: The GRASP against a colony and NSGA-II

algorithms: [grasp, macs, nsga2]
algorithm:
  grasp: {_target_: "grasp.py:Grasp", greed: 0.5, tries: 300}
instances: [generated/n25-201..204, generated/n50-201..204, generated/n100-201..204]
problem: {minimize: [stations, area]}
seeds: 5
budget: {seconds: 0.1}
analysis: {versus: grasp}
out: results/grasp
