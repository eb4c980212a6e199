# The settings of the 2013 colony study.
theta: 0.75
significance: 0.05
pairs: best
