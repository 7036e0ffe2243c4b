"""Small operations on grids of true and false."""

import numpy as np

from siteassess.notes import Array


def grown(mask: Array) -> Array:
    """With the eight neighbours of each cell that is set."""
    padded = np.pad(mask, 1)
    across = padded[:, :-2] | padded[:, 1:-1] | padded[:, 2:]
    return across[:-2] | across[1:-1] | across[2:]


def in_squares(mask: Array, size: int) -> Array:
    """Whether each square of cells has any that are set."""
    padded = np.pad(mask, [(0, -length % size) for length in mask.shape])
    return np.asarray(padded.reshape(len(padded) // size, size, -1, size).any(axis=(1, 3)))


def near(mask: Array, size: int) -> Array:
    """The cells within about `size` of one that is set, and at most twice that."""
    spread = grown(in_squares(mask, size)).repeat(size, axis=0).repeat(size, axis=1)
    return spread[: mask.shape[0], : mask.shape[1]]
