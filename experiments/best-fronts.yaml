description: Our beam search on the ten instances of the colony study, beside the best published algorithms

algorithms: [beam, bic-1-blind, bic-1, nsga2]
instances: [moaco-10]
problem: {minimize: [stations, area]}
seeds: 3
budget: {seconds: 60}
