"""The compiled inner loops. Nothing outside this package imports Numba."""
