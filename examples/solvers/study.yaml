# tsalbp run examples/solvers/study.yaml
name: own-solvers
description: A solver class and a program of one's own, side by side

algorithm:  # paths start at this file
  mine: {_target_: "random_fill.py:RandomFill", close_early: 0.1}
  theirs: {command: [python3, longest_first.py]}

algorithms: [mine, theirs]  # add any of `tsalbp list algorithms`
instances: [generated/n20-1, generated/n30-2]
problem: {minimize: [stations, area]}
seeds: 3
budget: {iterations: 30, seconds: 10}
