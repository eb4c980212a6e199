description: Eight multi-objective ant colonies, with and without heuristic, and IDEA (Rada-Vilela et al., 2013)

algorithms: [bic-0, bic-1, bic-2, comp, macs, moaq, mona, paco,
  bic-0-blind, bic-1-blind, bic-2-blind, comp-blind, macs-blind, moaq-blind, mona-blind, paco-blind, idea]
instances: [moaco-10]
problem: {minimize: [stations, area]}
seeds: 10
budget: {seconds: 900}
stages:
  A: {}
  B: {iterations_from: A, without: [idea]}
analysis: {published: [moaco_ranks]}
