"""Tables of EN 1991-1-4."""

# What each factor can be. The standard sets no range for the first three; these hold the National Annexes that we know.
RANGES = {
    "c_dir": (0.7, 1.0),
    "c_season": (0.5, 1.0),
    "c_alt": (1.0, 3.0),
    "c_prob": (0.7, 1.5),
    "c_r": (0.5, 1.8),
    "c_o": (1.0, 1.61),
}
# Table A.1 [unverified]: km of rougher ground needed at these heights, by (smoother, rougher) category.
HEIGHTS = (5, 7, 10, 15, 20, 30, 50)
TRANSITIONS = {
    (1, 2): (0.5, 1, 2, 5, 12, 20, 50),
    (1, 3): (5, 10, 20),
    (2, 3): (0.3, 0.5, 1, 3, 7, 10, 30),
    (2, 4): (2, 3.5, 7, 20),
    (3, 4): (0.2, 0.35, 0.7, 2, 4.5, 7, 20),
}
