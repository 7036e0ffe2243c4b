"""Tables of AIJ Recommendations for Loads on Buildings."""

import numpy as np

CATEGORIES = ("I", "II", "III", "IV", "V")
# Z_b, Z_G and alpha of each category [unverified].
PROFILES = np.array([(5, 250, 0.10), (5, 350, 0.15), (10, 450, 0.20), (20, 550, 0.27), (30, 650, 0.35)])
