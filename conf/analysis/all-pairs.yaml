# Wilcoxon matrices over every pair of algorithms.
pairs: all
