"""The solver contract, the one run loop, and the algorithms."""
