"""Exact solvers on libraries: the published integer program on HiGHS, and our model on CP-SAT."""
