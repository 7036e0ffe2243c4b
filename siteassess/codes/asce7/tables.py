"""Tables of ASCE 7."""

CATEGORIES = ("D", "C", "B", "A")
# The leading constant, then alpha and z_g in feet for D, C, B and A.
_OLDER = (2.01, (11.5, 9.5, 7.0, 5.0), (700, 900, 1200, 1500))
PROFILES = {"7-98": _OLDER, "7-16": _OLDER, "7-22": (2.41, (11.5, 9.8, 7.5, 7.5), (1935, 2460, 3280, 3280))}
IMPORTANCE = (0.87, 1.0, 1.15, 1.15)  # 7-98 Table 6-1 [unverified], categories I to IV
# K_d, Table 26.6-1.
DIRECTIONALITY = {
    "building": 0.85,
    "sign": 0.85,
    "trussed-tower": 0.85,
    "square": 0.90,
    "hexagonal": 0.95,
    "round": 0.95,
    "other-tower": 0.95,
}
# What each factor can be.
RANGES = {"K_z": (0.32, 2.41), "K_zt": (1.0, 3.16), "K_d": (0.85, 1.0), "K_e": (0.55, 1.02), "I": (0.77, 1.15)}
