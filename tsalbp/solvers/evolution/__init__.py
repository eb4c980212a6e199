"""Evolutionary algorithms on precedence-feasible task orders."""
