"""What all numba kernels share: compiling, random numbers and the graph as arrays."""
