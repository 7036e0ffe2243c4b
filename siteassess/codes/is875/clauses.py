"""The formulas of IS 875-3."""

from typing import Any

import numpy as np

from siteassess.codes.is875.tables import DEVELOPED, FETCHES, K1, K1_A, K1_B, K2, SPEEDS
from siteassess.notes import Array


def risk_coefficient(V_b: Any, life: float) -> Any:
    """k1: Table 1 for its four lives, else its formula at a risk of 0.63."""
    if life in K1:
        return np.interp(V_b, SPEEDS, K1[int(life)])
    A, B = np.interp(V_b, SPEEDS, K1_A), np.interp(V_b, SPEEDS, K1_B)
    return np.maximum((A - B * np.log(-np.log(1 - 0.63) / life)) / (A + 4 * B), 1.0 if life > 50 else 0.0)


def height_factors(z: Array, edition: str, size_class: str) -> Array:
    """k2 of each category, [site, 4]. The 2015 table is class A, capped at 1.35."""
    columns = K2[:, 1 + "ABC".index(size_class) :: 3] if edition == "1987" else np.minimum(K2[:, 1::3], 1.35)
    return np.column_stack([np.interp(z, K2[:, 0], column) for column in columns.T])


def fetches_needed(z: Array) -> list[Array]:
    """Table 3: the fetch after which each of categories 2, 3 and 4 has developed to the height z."""
    return [np.interp(z, heights, FETCHES) for heights in DEVELOPED]
