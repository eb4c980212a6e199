description: The colony study's time limit replayed in iterations, with the advantage that its blind colonies had

defaults: [moaco]
stages:
  A: null
  B: null
  timed: {algorithms: [bic-0, bic-1, bic-2, comp, macs, moaq, mona, paco]}  # only to count their iterations
  priced: {iterations_from: timed, iteration_factors: heuristic_price, without: [idea]}
