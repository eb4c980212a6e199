"""`tsalbp check-solver`: trying whether a solver keeps the contract of docs/solvers.md."""
