"""Time and space assembly line balancing: solvers, and comparative studies of them.

The names in ``__all__`` are the public interface. Every submodule is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from tsalbp.version import __version__ as __version__

__all__ = [
    "BiCriterion",
    "ColonyState",
    "Competants",
    "Context",
    "Graph",
    "InputError",
    "Instance",
    "Line",
    "Macs",
    "Moaq",
    "Monaco",
    "Paco",
    "Placement",
    "Problem",
    "Result",
    "Results",
    "Solver",
    "Step",
    "graph_of",
    "load",
    "open_results",
    "run",
    "solve",
]

if TYPE_CHECKING:
    from tsalbp.api import load, open_results, run, solve
    from tsalbp.model.errors import InputError
    from tsalbp.model.instance import Instance
    from tsalbp.model.line import Line
    from tsalbp.model.placement import Placement
    from tsalbp.model.problem import Problem
    from tsalbp.model.result import Result
    from tsalbp.report.results import Results
    from tsalbp.solvers.ants.bicriterion import BiCriterion
    from tsalbp.solvers.ants.competants import Competants
    from tsalbp.solvers.ants.macs import Macs
    from tsalbp.solvers.ants.moaq import Moaq
    from tsalbp.solvers.ants.monaco import Monaco
    from tsalbp.solvers.ants.paco import Paco
    from tsalbp.solvers.ants.view import ColonyState
    from tsalbp.solvers.contract import Context, Solver, Step
    from tsalbp.solvers.graph import Graph, graph_of

_HOMES = {
    "BiCriterion": "solvers.ants.bicriterion",
    "ColonyState": "solvers.ants.view",
    "Competants": "solvers.ants.competants",
    "Context": "solvers.contract",
    "Graph": "solvers.graph",
    "InputError": "model.errors",
    "Instance": "model.instance",
    "Line": "model.line",
    "Macs": "solvers.ants.macs",
    "Moaq": "solvers.ants.moaq",
    "Monaco": "solvers.ants.monaco",
    "Paco": "solvers.ants.paco",
    "Placement": "model.placement",
    "Problem": "model.problem",
    "Result": "model.result",
    "Results": "report.results",
    "Solver": "solvers.contract",
    "Step": "solvers.contract",
    "graph_of": "solvers.graph",
}


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that `tsalbp --help` does not wait for numba and polars.
    if name not in __all__:
        raise AttributeError(f"module 'tsalbp' has no attribute {name!r}")
    return getattr(import_module(f"tsalbp.{_HOMES.get(name, 'api')}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
