"""Keeping BLAS to its share. After a product its spare threads spin, and a CPU clock charges that to the solver."""

import sys
from contextlib import AbstractContextManager
from functools import lru_cache

from threadpoolctl import ThreadpoolController


@lru_cache(maxsize=1)
def _libraries(modules: int) -> ThreadpoolController:
    """Finding them takes milliseconds, so it is redone only after an import, which may have loaded another."""
    return ThreadpoolController().select(user_api="blas")


def blas_threads(threads: int) -> AbstractContextManager[object]:
    """At most so many. A lower limit that is set already stays."""
    libraries = _libraries(len(sys.modules))
    return libraries.limit(limits=min([threads, *(each.num_threads for each in libraries.lib_controllers)]))
