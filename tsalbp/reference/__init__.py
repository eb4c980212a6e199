"""Optima, best-known values and the papers' tables, with their sources in README.md. No solver may import this."""
