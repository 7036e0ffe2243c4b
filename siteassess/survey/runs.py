"""Unbroken stretches of one kind of ground along a line of rings."""

import numpy as np

from siteassess.compiled.kernels import kernel
from siteassess.notes import Array


def long_runs(marked: Array, edges: Array, least: Array | float) -> Array:
    """Of the marked rings in [..., ring], those in a stretch at least so many metres long.

    `least` may differ by the ring in which a stretch starts. One that reaches the last ring may go on, so it counts.
    """
    kept = np.array(marked, bool, order="C")
    lengths = np.array(np.broadcast_to(least, len(edges) - 1), float)
    _drop_short(kept.reshape(-1, kept.shape[-1]), np.array(edges, float), lengths)
    return kept


def first_start(marked: Array, edges: Array) -> Array:
    """Where the first marked ring of [..., ring] starts; infinite if there is none."""
    return np.where(marked.any(axis=-1), edges[marked.argmax(axis=-1)], np.inf)


@kernel("b1[:, ::1], f8[::1], f8[::1]")
def _drop_short(marked: Array, edges: Array, least: Array) -> None:
    for line in range(len(marked)):
        start = 0
        for ring in range(marked.shape[1]):
            if not marked[line, ring]:
                if edges[ring] - edges[start] < least[start]:
                    for short in range(start, ring):
                        marked[line, short] = False
                start = ring + 1
