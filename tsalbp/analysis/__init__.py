"""What any study gets: indicators, ranks, tests and sweeps, all from its results folder."""
