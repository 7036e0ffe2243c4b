"""Tables of SANS 10160-3."""

import numpy as np

CATEGORIES = ("A", "B", "C", "D")
PROFILES = np.array([(250, 0, 1, 0.070), (300, 0, 2, 0.095), (350, 3, 5, 0.120), (400, 5, 10, 0.150)])  # Table 1
DENSITY = ((0, 500, 1000, 1500, 2000), (1.20, 1.12, 1.06, 1.00, 0.94))  # Table 4
MAPS = {"2011": "10-minute mean (28, 32 or 36 m/s)", "2019": "3 s gust (32, 36, 40 or 44 m/s)"}
MAP_SPEEDS = {"2019": (32, 36, 40, 44), "2011": (28, 32, 36)}
# What each factor can be.
RANGES = {"c_prob": (0.7, 1.5), "c_peak": (1.0, 1.4), "c_r": (0.7, 1.28), "c_o": (1.0, 1.61)}
