"""Tables of AIJ Recommendations for Loads on Buildings."""

import numpy as np

CATEGORIES = ("I", "II", "III", "IV", "V")
# Z_b, Z_G and alpha of each category [unverified].
PROFILES = np.array([(5, 250, 0.10), (5, 350, 0.15), (10, 450, 0.20), (20, 550, 0.27), (30, 650, 0.35)])
# What each factor can be.
RANGES = {"K_D": (0.85, 1.0), "E_r": (0.57, 1.7), "E_g": (1.0, 3.0), "k_RW": (0.5, 1.6)}
