"""The formulas of ASCE 7."""

from typing import Any

import numpy as np

from siteassess.codes.asce7.tables import PROFILES
from siteassess.parsing.units import FOOT


def exposure_coefficient(z: Any, exposure: Any, edition: str) -> Any:
    """K_z, Table 26.10-1. Exposure counts from 0 for D."""
    constant, alpha, z_g = PROFILES[edition]
    z_g = np.array(z_g)[exposure]
    return constant * (np.clip(z / FOOT, 15, z_g) / z_g) ** (2 / np.array(alpha)[exposure])
