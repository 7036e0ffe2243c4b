"""Figures NA.3 to NA.8 of the UK annex, as our own polynomial fits to digitised points [second-hand]."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from siteassess.notes import Array

NEAREST = 0.1  # km
_LOWEST, _HIGHEST = 2.0, 200.0  # m


@dataclass(frozen=True)
class Chart:
    coefficients: tuple[tuple[float, ...], ...]  # row i, column j: of (log10 km)^i (log10(z / 10))^j
    furthest: float  # km
    margin: float = 1.0  # lifts the fit until it is nowhere over 1% below the chart
    limits: tuple[float, float] = (0.0, np.inf)

    def at(self, km: Any, z: Any) -> Array:
        """`z` is the height less the displacement. Past an edge of the chart, the edge's value holds."""
        x = np.log10(np.clip(km, NEAREST, self.furthest))
        y = np.log10(np.clip(z, _LOWEST, _HIGHEST) / 10)
        value = 0.0
        for i, row in enumerate(self.coefficients):
            for j, coefficient in enumerate(row):
                value = value + coefficient * x**i * y**j
        return np.clip(self.margin * value, *self.limits)


C_R = Chart(  # Figure NA.3, by the distance to the shore
    (
        (1.088247, 0.449169, 0.011829, -0.004181, 0.011184),
        (-0.072303, -0.031033, 0.020551, 0.008779),
        (0.016044, -0.012904, -0.014932),
        (0.005621, 0.009483),
        (-0.003010,),
    ),
    furthest=100,
    margin=1.003,
)
C_R_TOWN = Chart(  # Figure NA.4, by the distance into town
    (
        (0.802206, 0.213823, -0.073786, 0.029859, -0.013148),
        (-0.076397, -0.032986, 0.017492, 0.013117),
        (0.024428, -0.002809, -0.021443),
        (-0.000336, 0.010763),
        (-0.001703,),
    ),
    furthest=20,
    margin=1.003,
    limits=(0.0, 1.0),
)
I_V_FLAT = Chart(  # Figure NA.5
    (
        (0.172263, -0.062165, -0.009513, -0.008525, 0.003241),
        (0.013724, 0.025471, -0.010204, -0.007499),
        (-0.010356, 0.000505, 0.012070),
        (0.000565, -0.004858),
        (0.000478,),
    ),
    furthest=100,
    margin=1.047,
)
K_I_TOWN = Chart(  # Figure NA.6
    (
        (1.585222, -0.379595, 0.034483, -0.160394, 0.091616),
        (0.078961, 0.394739, 0.076857, -0.193350),
        (-0.123959, -0.141745, 0.263048),
        (0.033503, -0.087415),
        (-0.005402,),
    ),
    furthest=20,
    margin=1.017,
    limits=(1.0, 1.8),
)
C_E = Chart(  # Figure NA.7
    (
        (2.723093, 1.529419, -0.101389, -0.150164, 0.010470),
        (-0.177803, 0.179193, 0.060846, -0.053369),
        (-0.050631, -0.061662, 0.074295),
        (0.015659, -0.023077),
        (0.000053,),
    ),
    furthest=100,
    margin=1.012,
    limits=(1.5, np.inf),
)
C_E_TOWN = Chart(  # Figure NA.8
    (
        (0.919193, 0.277882, -0.050002, -0.022647, -0.042695),
        (-0.164077, -0.031650, 0.067326, 0.049378),
        (0.048736, -0.011299, -0.029545),
        (-0.010454, 0.002741),
        (0.001254,),
    ),
    furthest=20,
    limits=(0.0, 1.0),
)
