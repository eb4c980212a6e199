"""Lower bounds on the number of stations."""
