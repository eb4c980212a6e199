description: What tasks gain by sharing tools, alone and together with space, solved exactly and greedily

algorithms: [cpsat, greedy]
instances: [sharing-small]
problem: {minimize: [stations], area: cycle-time}
budget: {seconds: 60}
stages:
  plain: {}
  tools:
    sweep:
      tools: {tasks_per_kind: [5, 10, 20], no_tool: [0.25, 0.5, 0.75]}
      space_ratio: [0, 0.02, 0.05, 0.1]  # 0 is tools alone
analysis: {published: [tool_sharing, sharing_fits, sharing_times]}
