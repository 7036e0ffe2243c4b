"""Tables of AS/NZS 1170.2:2021, Section 5 and Appendix B. A pair is two load cases."""

from math import inf

from siteassess.codes.shared.lookup import Cell

Table = dict[float, float]
Rows = dict[float, tuple[Cell, ...]]

# Table 5.2(B): the leeward wall by d/b; then by d/b and pitch, from 10 degrees.
LEEWARD: Table = {1: -0.5, 2: -0.3, 4: -0.2}
LEEWARD_PITCHES = (10, 15, 20, 25)
LEEWARD_PITCHED: Rows = {0.1: (-0.3, -0.3, -0.4, -0.75), 0.3: (-0.3, -0.3, -0.4, -0.5)}
# Table 5.2(C): side walls, up to each multiple of h from the windward edge.
SIDE: Table = {1: -0.65, 2: -0.5, 3: -0.3, inf: -0.2}

# Table 5.3(A), by h/d. A roof with h/d over 0.5 ends before 2h, so the second row's last cells are never reached.
ROOF_STEPS = (0.5, 1, 2, 3, inf)
LOW_ROOF: Rows = {
    0.5: ((-0.9, -0.4), (-0.9, -0.4), (-0.5, 0), (-0.3, 0.1), (-0.2, 0.2)),
    1.0: ((-1.3, -0.6), (-0.7, -0.3), (-0.7, -0.3), (-0.7, -0.3), (-0.7, -0.3)),
}
# Table 5.3(B), by h/d. The last column is 0.8 sin 45°.
UPWIND_PITCHES = (10, 15, 20, 25, 30, 35, 45)
UPWIND: Rows = {
    0.25: ((-0.7, -0.3), (-0.5, 0), (-0.3, 0.2), (-0.2, 0.3), (-0.2, 0.4), (0, 0.5), (0, 0.565685)),
    0.5: ((-0.9, -0.4), (-0.7, -0.3), (-0.4, 0), (-0.3, 0.2), (-0.2, 0.3), (-0.2, 0.4), (0, 0.565685)),
    1.0: ((-1.3, -0.6), (-1.0, -0.5), (-0.7, -0.3), (-0.5, 0), (-0.3, 0.2), (-0.2, 0.3), (0, 0.565685)),
}
# Table 5.3(C), by h/d. From 25 degrees it goes by b/d alone.
DOWNWIND_PITCHES = (10, 15, 20, 25)
DOWNWIND: Rows = {0.25: (-0.3, -0.5, -0.6), 0.5: (-0.5, -0.5, -0.6), 1.0: (-0.7, -0.6, -0.6)}

# Table 5.4: K_a by tributary area, m2.
AREA_ROOF_OR_SIDE: Table = {10: 1.0, 25: 0.9, 100: 0.8}
AREA_WINDWARD: Table = {10: 1.0, 25: 0.95, 100: 0.9}
AREA_LEEWARD: Table = {10: 1.0, 25: 1.0, 100: 0.95}
# Table 5.7: K_r by the parapet's height over h, and above 25 m over the least plan size.
PARAPET_LOW: Table = {0.07: 1.0, 0.1: 0.8, 0.2: 0.5}
PARAPET_HIGH: Table = {0.02: 1.0, 0.03: 0.8, 0.05: 0.5}
# Table 5.8: K_p up to each share of the depth.
PERMEABLE: Table = {0.2: 0.9, 0.4: 0.8, 0.8: 0.7, inf: 0.8}

# Tables B.2(C) and (D): up to 2, 4 and more heights from the windward end, for c/h up to 0.7 and above it.
WALL_STEPS = (2, 4, inf)
OBLIQUE = ((3.0, 1.5, 0.75), (2.4, 1.2, 0.6))
OBLIQUE_WITH_RETURN = (2.2, 1.8)
PARALLEL = ((1.2, 0.6, 0.3), (1.0, 0.25, 0.25))
