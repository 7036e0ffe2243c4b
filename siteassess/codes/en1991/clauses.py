"""The formulas of EN 1991-1-4."""

from typing import Any

import numpy as np


def profile(z: Any, z_0: Any, z_min: Any, c_o: Any = 1.0, k_I: float = 1.0) -> tuple[Any, Any]:
    """c_r and I_v, Expressions 4.4, 4.5 and 4.7."""
    log = np.log(np.maximum(z, z_min) / z_0)
    return 0.19 * (z_0 / 0.05) ** 0.07 * log, k_I / (c_o * log)
