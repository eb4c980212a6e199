description: Sharing tools and space on the large set, which the thesis could not solve

algorithms: [beam, greedy]
instances: [sharing-large]
problem: {minimize: [stations], area: cycle-time}
budget: {seconds: 10}
stages:
  plain: {}
  tools:
    sweep:
      tools: {tasks_per_kind: [10, 20, 30], no_tool: [0.25, 0.5, 0.75]}
      space_ratio: [0, 0.1]
analysis: {published: [sharing_times]}
