"""The most adverse hill in each direction, by a code's own formula."""

import threading
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from numba import types

from siteassess.compiled.kernels import kernel
from siteassess.notes import Array
from siteassess.records import HillKind
from siteassess.survey import crests
from siteassess.survey.sections import RAYS, Ground

KINDS: tuple[HillKind, ...] = ("ridge", "escarpment", "hill")
_SITES_AT_ONCE = 16  # their sections fit in the processor's cache


@dataclass(frozen=True)
class HillRule:
    """How a code weighs a feature.

    `score(feature, z, parameter)` is compiled and gives the speed-up, 0 for none; `feature` is indexed by the
    constants in `crests`. The pairs, for a site upwind and downwind of the crest, are upper bounds that let the search
    skip crests: no score beyond `reach` x H or `span` x max(Lu, H / 0.9), and none above `strength` x H / |x|.

    At the least `detail`, the search also relies on an escarpment scoring at least as a ridge does, on its zone ending
    within max(3.6 Lu, 4 H), and on a ridge's bounds being the upwind ones on both sides.
    """

    score: Callable[[Array, float, float], float]
    reach: tuple[float, float]
    strength: tuple[float, float]
    span: tuple[float, float]
    detail: int = crests.HALF_HEIGHT


_ROW, _TABLE = types.float64[::1], types.float64[:, ::1]
SCORE_SIGNATURE = (_ROW, types.float64, types.float64)
_SEARCH_SIGNATURE = (
    *(types.float32[:, :, ::1], types.float32[::1], types.float64, _ROW, _ROW, _TABLE),  # the sites
    *(types.FunctionType(types.float64(*SCORE_SIGNATURE)), _ROW, types.int64, types.float64[:, :, ::1]),  # the rule
    *(_ROW, _ROW, _ROW, types.int64[::1], _TABLE, _TABLE, _ROW),  # scratch space
)
_COMPILING = threading.Lock()
search: Any = kernel(_SEARCH_SIGNATURE, **crests.OPTIONS)(crests.search)


@cache
def _search() -> Any:
    """The one compiled search that takes any score. Left to itself, Numba would compile another for each."""
    with _COMPILING:
        if not search.signatures:
            search.compile(_SEARCH_SIGNATURE)
        search.disable_compile()
    return search


def find_hills(ground: Ground, rule: HillRule, z: Array, parameter: Array) -> Array:
    """[site, direction, field] of the best-scoring features; all zero where none scores.

    `parameter` is [site, direction] and sets the number of directions, which share the compass equally.
    """
    score: Any = rule.score
    score.compile(SCORE_SIGNATURE)  # loads it; passed to the search unloaded, it would be compiled a second way
    found = np.zeros((*parameter.shape, crests.FIELDS))
    bounds = np.array([*rule.reach, *rule.strength, *rule.span], float)
    z, parameter = np.array(z, float), np.array(parameter, float, order="C")
    s = np.concatenate([-ground.distances[:0:-1], ground.distances]).astype(float)
    scratch: tuple[Array, ...] = crests.LEVEL * np.diff(s), np.empty_like(s), np.empty(len(s), np.int64)
    scratch += np.empty((RAYS, 3)), np.empty((16, 2)), np.zeros(crests.FIELDS)
    rays = ground.buffer(min(_SITES_AT_ONCE, len(z)))
    for start in range(0, len(z), _SITES_AT_ONCE):
        part = slice(start, min(start + _SITES_AT_ONCE, len(z)))
        _search()(
            ground.cut(start, rays[: part.stop - start]),
            ground.distances,
            ground.cell,
            ground.noise_floor[part],
            z[part],
            parameter[part],
            score,
            bounds,
            rule.detail,
            found[part],
            s,
            *scratch,
        )
    return found
