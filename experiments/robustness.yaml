description: NSGA-II's lines under changing demand, and what robustness costs (Chica, Cordón, Damas and Bautista)

algorithms: [nsga2]
instances: [ntigen/P1, ntigen/P2, ntigen/P4]
seeds: [1212]
budget: {seconds: 300}
problem: {minimize: [stations, area]}
stages:
  paper: {}
  no-overload: {problem: {robust: true}}
  three-objectives: {problem: {minimize: [stations, area, r3]}}
analysis: {published: [robustness]}
