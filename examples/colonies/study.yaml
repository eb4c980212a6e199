# tsalbp run examples/colonies/study.yaml
name: own-colonies
description: A heuristic, an update and a local search of one's own, against the colonies that they vary

algorithm:  # paths start at this file
  positional: {_target_: "positional.py:Positional", share: 0.2}
  max-min: {_target_: "max_min.py:MaxMin"}
  max-min-blind: {_target_: "max_min.py:MaxMin", heuristic: false}
  relieving: {_target_: "relieving.py:Relieving"}

algorithms: [macs, positional, relieving, bic-0, max-min, max-min-blind]
instances: [generated/n50-1, generated/n50-2]
problem: {minimize: [stations, area]}
seeds: 5
budget: {seconds: 0.3}
