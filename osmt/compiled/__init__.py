"""What every Numba kernel is built from: the decorators, random streams and sorting."""
