description: The default solver at 7 s against CP-SAT at 30 s, on 30 lines with a tenth of their tasks restricted

instances:
  - generated/n50-1..5
  - generated/n100-1..5
  - generated/n150-1..5
  - generated/n200-1..5
  - generated/n250-1..5
  - generated/n300-1..5
generator: {restricted: 0.1}
problem: {minimize: [stations], areas: none}
stages:
  auto: {algorithms: [auto], budget: {seconds: 7}}
  cpsat: {algorithms: [cpsat], budget: {seconds: 30}}
