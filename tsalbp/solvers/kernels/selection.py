"""Selecting by rank without allocating."""

from typing import Any

from tsalbp.solvers.arrays import Array
from tsalbp.solvers.kernels.jit import subroutine


@subroutine
def kth_highest(values: Array, k: int) -> Any:
    """Counting from 0, by Hoare's selection. It reorders the values."""
    low, high = 0, len(values) - 1
    while low < high:
        pivot, left, right = values[(low + high) // 2], low, high
        while left <= right:
            while values[left] > pivot:
                left += 1
            while values[right] < pivot:
                right -= 1
            if left <= right:
                values[left], values[right] = values[right], values[left]
                left, right = left + 1, right - 1
        low, high = (left if right < k else low), (right if k < left else high)
    return values[k]
