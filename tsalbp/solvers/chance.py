"""Random draws that several searches share, outside their kernels."""

from random import Random


def log_uniform(rng: Random, start: float, end: float) -> float:
    """For a number whose order of magnitude is unknown: each is as likely."""
    return float(start * (end / start) ** rng.random())
