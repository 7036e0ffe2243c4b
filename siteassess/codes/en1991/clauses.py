"""The formulas of EN 1991-1-4."""

from typing import Any

import numpy as np


def terrain_factor(z_0: Any) -> Any:
    """k_r, Expression 4.5."""
    return 0.19 * (z_0 / 0.05) ** 0.07


def profile(z: Any, z_0: Any, z_min: Any, c_o: Any = 1.0, k_I: Any = 1.0, k_r: Any = None) -> tuple[Any, Any]:
    """c_r and I_v, Expressions 4.4 and 4.7."""
    log = np.log(np.maximum(z, z_min) / z_0)
    return (terrain_factor(z_0) if k_r is None else k_r) * log, k_I / (c_o * log)


def gust_factor(z: Any, z_0: Any, z_min: Any, c_o: Any = 1.0, k_I: Any = 1.0, k_r: Any = None) -> Any:
    """The gust that is equivalent to q_p, over v_b: Expression 4.8."""
    c_r, I_v = profile(z, z_0, z_min, c_o, k_I, k_r)
    return c_r * c_o * np.sqrt(1 + 7 * I_v)
