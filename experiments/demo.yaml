description: A small offline version of the colony study, on generated instances

algorithms: [bic-1, comp, macs, moaq, bic-1-blind, comp-blind, macs-blind, moaq-blind]
instances: [generated/n40-1, generated/n70-2, generated/n100-3]
problem: {minimize: [stations, area]}
seeds: 6
budget: {seconds: 0.03}
stages:
  A: {}
  B: {iterations_from: A}
