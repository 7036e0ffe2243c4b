"""A hill, ridge or escarpment as a row of numbers. Lengths and levels are in metres."""

SCORE = 0  # the speed-up, by the code's own formula
KIND = 1
HEIGHT = 2  # H: the rise from the foot to the crest, or a share of it where the feature is not clear-cut
HALF = 3  # from the crest upwind to half of that rise
X = 4  # from the crest to the site, positive downwind
WHOLE = 5  # whole upwind slope
LEE = 6  # whole downwind slope
BEARING = 7
TOP = 8  # level of the crest
BASE = 9  # level of the foot
FOOT = 10  # position of the foot
CUT = 11  # 1 if the data ends on the way down
SITE_BELOW = 12  # how far the site is below the crest
FACING = 13  # how far the ground rises above the site on its other side
RIVAL_NEAR = 14  # height above the foot of other features in the sector, within min(100 H, 3.22 km) upwind
RIVAL_FAR = 15  # the same within 3.22 km
APART = 16  # why it is not, or only partly, one landform with the site
SIDES = 17  # how far the ground within 500 m rises above the site on two opposite sides, on any bearing
FIELDS = 18

RIDGE, ESCARPMENT, HILL = range(3)  # KIND
ONE_LANDFORM, ACROSS_VALLEY, BEHIND_RIDGE, OVER_SUMMIT, BROAD_TOP, VALLEY_FLOOR = range(6)  # APART
REASONS = (  # the same in words
    "",
    "a valley lies between the crest and the site",
    "a higher ridge lies between the crest and the site",
    "its slope runs over another summit",
    "its slope is measured across a broad top",
    "the site is out on a valley floor beyond its foot",
)
# What a code needs measured besides H, Lu and x: nothing; WHOLE and LEE; whether it is a HILL; that and the rivals.
HALF_HEIGHT, WHOLE_SLOPES, SHAPE_IN_PLAN, RIVALS = range(4)
