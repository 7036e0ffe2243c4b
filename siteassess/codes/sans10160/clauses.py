"""The formulas of SANS 10160-3."""

from typing import Any

import numpy as np

from siteassess.codes.sans10160.tables import PROFILES


def roughness_factor(z: Any, category: Any) -> Any:
    """c_r, Equation 5, in the form that fits Table 3."""
    z_g, z_0, z_c, alpha = np.moveaxis(PROFILES[category], -1, 0)
    return 1.36 * ((np.maximum(z, z_c) - z_0) / (z_g - z_0)) ** alpha
