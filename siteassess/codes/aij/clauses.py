"""The formulas of AIJ Recommendations for Loads on Buildings."""

from typing import Any

import numpy as np

from siteassess.codes.aij.tables import PROFILES


def profile(category: Any, edition: str) -> tuple[Any, Any, Any]:
    """Z_b, Z_G and alpha. The 2015 edition lowers Z_b in category I."""
    Z_b, Z_G, alpha = np.moveaxis(PROFILES[category], -1, 0)
    return np.where((np.asarray(category) == 0) & (edition == "2015"), 3, Z_b), Z_G, alpha


def exposure_factor(z: Any, category: Any, edition: str) -> Any:
    """E_r."""
    Z_b, Z_G, alpha = profile(category, edition)
    return 1.7 * (np.clip(z, Z_b, Z_G) / Z_G) ** alpha


def return_period_factor(r: float, ratio: float) -> float:
    """k_RW, with `ratio` = U_500 / U_0."""
    return float(0.63 * (ratio - 1) * np.log(r) - 2.9 * ratio + 3.9)
