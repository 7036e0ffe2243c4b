"""Tables of EN 1991-1-4, Section 7, with the recommended values.

A cell is c_pe,10 / c_pe,1, or one value for both. After a comma comes a second load case, for any area.
"""

from typing import NamedTuple

from siteassess.codes.shared.lookup import Cell


class Entry(NamedTuple):
    large: float  # c_pe,10
    small: float  # c_pe,1
    second: float | None

    def cell(self, first: float) -> Cell:
        return first if self.second is None else (first, self.second)


Table = dict[float, dict[str, Entry]]  # by the first column, then by zone


def _entry(text: str) -> Entry:
    first, _, second = text.partition(",")
    large, _, small = first.partition("/")
    return Entry(float(large), float(small or large), float(second) if second else None)


def read_table(text: str) -> Table:
    (_, *zones), *rows = (line.split() for line in text.strip().splitlines())
    return {float(key): dict(zip(zones, map(_entry, cells), strict=True)) for key, *cells in rows}


# Table 7.1: walls.
WALLS = read_table("""
    h/d   A          B          C     D        E
    0.25  -1.2/-1.4  -0.8/-1.1  -0.5  0.7/1.0  -0.3
    1     -1.2/-1.4  -0.8/-1.1  -0.5  0.8/1.0  -0.5
    5     -1.2/-1.4  -0.8/-1.1  -0.5  0.8/1.0  -0.7
""")
# Table 7.2: flat roofs with a sharp eave or a parapet, with curved eaves, and with mansard eaves.
FLAT = read_table("""
    hp/h   F          G          H          I
    0      -1.8/-2.5  -1.2/-2.0  -0.7/-1.2  -0.2,0.2
    0.025  -1.6/-2.2  -1.1/-1.8  -0.7/-1.2  -0.2,0.2
    0.05   -1.4/-2.0  -0.9/-1.6  -0.7/-1.2  -0.2,0.2
    0.1    -1.2/-1.8  -0.8/-1.4  -0.7/-1.2  -0.2,0.2
""")
CURVED = read_table("""
    r/h   F          G          H     I
    0.05  -1.0/-1.5  -1.2/-1.8  -0.4  -0.2,0.2
    0.1   -0.7/-1.2  -0.8/-1.4  -0.3  -0.2,0.2
    0.2   -0.5/-0.8  -0.5/-0.8  -0.3  -0.2,0.2
""")
MANSARD = read_table("""
    angle  F          G          H     I
    30     -1.0/-1.5  -1.0/-1.5  -0.3  -0.2,0.2
    45     -1.2/-1.8  -1.3/-1.9  -0.4  -0.2,0.2
    60     -1.3/-1.9  -1.3/-1.9  -0.5  -0.2,0.2
""")
# Table 7.3a: monopitch roofs, with wind onto the low eave and onto the high eave. Table 7.3b: along the eaves.
MONOPITCH_LOW = read_table("""
    pitch  F              G              H
    5      -1.7/-2.5,0    -1.2/-2.0,0    -0.6/-1.2,0
    15     -0.9/-2.0,0.2  -0.8/-1.5,0.2  -0.3,0.2
    30     -0.5/-1.5,0.7  -0.5/-1.5,0.7  -0.2,0.4
    45     0,0.7          0,0.7          0,0.6
    60     0.7            0.7            0.7
    75     0.8            0.8            0.8
""")
MONOPITCH_HIGH = read_table("""
    pitch  F          G          H
    5      -2.3/-2.5  -1.3/-2.0  -0.8/-1.2
    15     -2.5/-2.8  -1.3/-2.0  -0.9/-1.2
    30     -1.1/-2.3  -0.8/-1.5  -0.8
    45     -0.6/-1.3  -0.5       -0.7
    60     -0.5/-1.0  -0.5       -0.5
    75     -0.5/-1.0  -0.5       -0.5
""")
MONOPITCH_ALONG = read_table("""
    pitch  Fup        Flow       G          H          I
    5      -2.1/-2.6  -2.1/-2.4  -1.8/-2.0  -0.6/-1.2  -0.5
    15     -2.4/-2.9  -1.6/-2.4  -1.9/-2.5  -0.8/-1.2  -0.7/-1.2
    30     -2.1/-2.9  -1.3/-2.0  -1.5/-2.0  -1.0/-1.3  -0.8/-1.2
    45     -1.5/-2.4  -1.3/-2.0  -1.4/-2.0  -1.0/-1.3  -0.9/-1.2
    60     -1.2/-2.0  -1.2/-2.0  -1.2/-2.0  -1.0/-1.3  -0.7/-1.2
    75     -1.2/-2.0  -1.2/-2.0  -1.2/-2.0  -1.0/-1.3  -0.5
""")
# Tables 7.4a and 7.4b: duopitch roofs, with wind across the ridge and along it. A negative pitch is a trough.
DUOPITCH_ACROSS = read_table("""
    pitch  F              G              H            I         J
    -45    -0.6           -0.6           -0.8         -0.7      -1.0/-1.5
    -30    -1.1/-2.0      -0.8/-1.5      -0.8         -0.6      -0.8/-1.4
    -15    -2.5/-2.8      -1.3/-2.0      -0.9/-1.2    -0.5      -0.7/-1.2
    -5     -2.3/-2.5      -1.2/-2.0      -0.8/-1.2    -0.6,0.2  -0.6,0.2
    5      -1.7/-2.5,0    -1.2/-2.0,0    -0.6/-1.2,0  -0.6      -0.6,0.2
    15     -0.9/-2.0,0.2  -0.8/-1.5,0.2  -0.3,0.2     -0.4,0    -1.0/-1.5,0
    30     -0.5/-1.5,0.7  -0.5/-1.5,0.7  -0.2,0.4     -0.4,0    -0.5,0
    45     0,0.7          0,0.7          0,0.6        -0.2,0    -0.3,0
    60     0.7            0.7            0.7          -0.2      -0.3
    75     0.8            0.8            0.8          -0.2      -0.3
""")
DUOPITCH_ALONG = read_table("""
    pitch  F          G          H          I
    -45    -1.4/-2.0  -1.2/-2.0  -1.0/-1.3  -0.9/-1.2
    -30    -1.5/-2.1  -1.2/-2.0  -1.0/-1.3  -0.9/-1.2
    -15    -1.9/-2.5  -1.2/-2.0  -0.8/-1.2  -0.8/-1.2
    -5     -1.8/-2.5  -1.2/-2.0  -0.7/-1.2  -0.6/-1.2
    5      -1.6/-2.2  -1.3/-2.0  -0.7/-1.2  -0.6
    15     -1.3/-2.0  -1.3/-2.0  -0.6/-1.2  -0.5
    30     -1.1/-1.5  -1.4/-2.0  -0.8/-1.2  -0.5
    45     -1.1/-1.5  -1.4/-2.0  -0.9/-1.2  -0.5
    60     -1.1/-1.5  -1.2/-2.0  -0.8/-1.0  -0.5
    75     -1.1/-1.5  -1.2/-2.0  -0.8/-1.0  -0.5
""")
# Table 7.5: hipped roofs [second-hand, from the final draft of 2004].
HIPPED = read_table("""
    pitch  F              G              H            I     J          K          L          M          N
    5      -1.7/-2.5,0    -1.2/-2.0,0    -0.6/-1.2,0  -0.3  -0.6       -0.6       -1.2/-2.0  -0.6/-1.2  -0.4
    15     -0.9/-2.0,0.2  -0.8/-1.5,0.2  -0.3,0.2     -0.5  -1.0/-1.5  -1.2/-2.0  -1.4/-2.0  -0.6/-1.2  -0.3
    30     -0.5/-1.5,0.5  -0.5/-1.5,0.7  -0.2,0.4     -0.4  -0.7/-1.2  -0.5       -1.4/-2.0  -0.8/-1.2  -0.2
    45     0,0.7          0,0.7          0,0.6        -0.3  -0.6       -0.3       -1.3/-2.0  -0.8/-1.2  -0.2
    60     0.7            0.7            0.7          -0.3  -0.6       -0.3       -1.2/-2.0  -0.4       -0.2
    75     0.8            0.8            0.8          -0.3  -0.6       -0.3       -1.2/-2.0  -0.4       -0.2
""")
# Table 7.9: free-standing walls, net.
FREE_WALL = read_table("""
    l/h  A    B    C    D
    3    2.3  1.4  1.2  1.2
    5    2.9  1.8  1.4  1.2
    10   3.4  2.1  1.7  1.2
""")
WITH_RETURN = {"A": 2.1, "B": 1.8, "C": 1.4, "D": 1.2}
AT_80_PERCENT_SOLID = 1.2
FREE_WALL_ENDS = {"A": 0.3, "B": 2.0, "C": 4.0, "D": float("inf")}  # in heights from a free end
SIGNBOARD = 1.8
