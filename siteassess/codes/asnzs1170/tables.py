"""Tables of AS/NZS 1170.2:2021, and return periods from AS/NZS 1170.0."""

# Tables 3.1(A) and (B): V_1, then a and b of V_R = a - b R^-0.1.
_SPEEDS = {
    "A0 A1 A2 A3 A4 A5": (30, 67, 41),
    "B1 B2": (26, 106, 92),
    "C": (23, 122, 104),
    "D": (23, 156, 142),
    "NZ1 NZ2": (31, 61, 30),
    "NZ3": (37, 71, 34),
    "NZ4": (38, 63, 25),
}
SPEEDS = {region: row for regions, row in _SPEEDS.items() for region in regions.split()}
INLAND_OF = {"C": "B2", "D": "C"}  # Clause 3.2: the region whose speed is reached at the inland edge
CYCLONIC = ("B2", "C", "D")  # Table 3.3 and Clause 3.3(b)
ELEVATED = ("A4", "NZ1", "NZ2", "NZ3", "NZ4")  # Clause 4.4.1(a)

# Tables 3.2(A) and (B), N to NW.
DIRECTION = {
    "A0": (0.90, 0.85, 0.85, 0.90, 0.90, 0.95, 1.00, 0.95),
    "A1": (0.90, 0.85, 0.85, 0.80, 0.80, 0.95, 1.00, 0.95),
    "A2": (0.85, 0.75, 0.85, 0.95, 0.95, 0.95, 1.00, 0.95),
    "A3": (0.90, 0.75, 0.75, 0.90, 0.90, 0.95, 1.00, 0.95),
    "A4": (0.85, 0.75, 0.75, 0.80, 0.80, 0.90, 1.00, 1.00),
    "A5": (0.95, 0.80, 0.80, 0.80, 0.80, 0.95, 1.00, 0.95),
    "B1": (0.75, 0.75, 0.85, 0.90, 0.95, 0.95, 0.95, 0.90),
    "B2": (0.90,) * 8,
    "C": (0.90,) * 8,
    "D": (0.90,) * 8,
    "NZ1": (0.90, 0.95, 0.95, 0.95, 0.90, 1.00, 1.00, 0.95),
    "NZ2": (0.95, 0.90, 0.80, 0.90, 0.95, 1.00, 1.00, 1.00),
    "NZ3": (1.00, 0.75, 0.75, 0.85, 0.95, 0.95, 0.90, 1.00),
    "NZ4": (0.95, 0.75, 0.75, 0.75, 0.85, 0.95, 1.00, 1.00),
}

# Table 4.1.
HEIGHTS = (3, 5, 10, 15, 20, 30, 40, 50, 75, 100, 150, 200)
TERRAIN = {
    1.0: (0.97, 1.01, 1.08, 1.12, 1.14, 1.18, 1.21, 1.23, 1.27, 1.31, 1.36, 1.39),
    2.0: (0.91, 0.91, 1.00, 1.05, 1.08, 1.12, 1.16, 1.18, 1.22, 1.24, 1.27, 1.29),
    2.5: (0.87, 0.87, 0.92, 0.97, 1.01, 1.06, 1.10, 1.13, 1.17, 1.20, 1.24, 1.27),
    3.0: (0.83, 0.83, 0.83, 0.89, 0.94, 1.00, 1.04, 1.07, 1.12, 1.16, 1.21, 1.24),
    4.0: (0.75, 0.75, 0.75, 0.75, 0.75, 0.80, 0.85, 0.90, 0.98, 1.03, 1.11, 1.16),
}

# Table 4.2: s, then M_s.
SHIELDING = ((1.5, 3.0, 6.0, 12.0), (0.7, 0.8, 0.9, 1.0))

# Ultimate return periods by design life in years, for importance levels 1 to 4; None is not allowed or needs a study.
# Australia: AS/NZS 1170.0 Appendix F. New Zealand: its Table 3.3. Both [second-hand].
RETURN_PERIODS: dict[str, dict[float, tuple[int | None, ...]]] = {
    "Australia": {
        5: (25, 50, 100, None),
        25: (100, 200, 500, 1000),
        50: (100, 500, 1000, 2500),
        100: (500, 1000, 2500, None),
    },
    "New Zealand": {
        0.5: (25, 100, 250, 1000),
        5: (25, 250, 500, 1000),
        25: (50, 250, 500, 1000),
        50: (100, 500, 1000, 2500),
        100: (250, 1000, 2500, None),
    },
}
CYCLONIC_LEVEL_1 = 200  # in place of 100, for a 50-year life
NCC = (100, 500, 1000, 2000)  # Table B1D3b [second-hand], which has no design life
# ABCB Housing Provisions 2022, WA Table 2.2.3b: levels 1 and 2 in B2, and in D north of the Tropic of Capricorn.
WESTERN_AUSTRALIA = {"D": (250, 1000), "B2": (200, 500)}
EQUIPMENT = 100
SERVICEABILITY = 25

LEAST_ULTIMATE_SPEED = 30.0  # m/s, Clause 2.3
# What each multiplier can be. M_t reaches its top on the highest ground in a lee zone.
RANGES = {
    "M_c": (1.0, 1.05),
    "M_d": (0.75, 1.0),
    "M_zcat": (0.75, 1.39),
    "M_s": (0.7, 1.0),
    "M_h": (1.0, 1.71),
    "M_lee": (1.0, 1.35),
    "M_t": (1.0, 3.6),
}

CATEGORIES = tuple(f"TC{category:g}" for category in TERRAIN)
