"""Numba's compiled loops: how they are declared, and where they are kept between runs."""
