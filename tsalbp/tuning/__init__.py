"""Tuning an algorithm's parameters on training instances, and testing the result on others."""
