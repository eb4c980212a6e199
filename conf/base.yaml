# What every study starts from.
defaults:
  - budget: quick
  - cluster: local
  - analysis: default
  - _self_

seeds: 1
