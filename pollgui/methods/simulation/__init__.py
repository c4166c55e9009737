"""Simulation to a set precision. Only `kernel` and `run` load Numba."""
