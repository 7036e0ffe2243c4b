"""The wind zones of NZS 3604 and the classes of AS 4055, by their highest gust speeds [second-hand]."""

from math import inf

from siteassess.codes.asnzs1170.tables import SPEEDS
from siteassess.codes.framework.schemes import Scheme

_EQUIVALENT = "Equivalent by speed to the {0} zones; not that standard's own tabular method."

NZS_3604 = Scheme(
    name="nzs3604",
    title="NZS 3604 limits",
    note=_EQUIVALENT.format("NZS 3604"),
    limits={"Low": 32, "Medium": 37, "High": 44, "Very High": 50, "Extra High": 55, "SED": inf},
    default_in=tuple(region for region in SPEEDS if region.startswith("NZ")),
)
AS_4055 = Scheme(
    name="as4055",
    title="AS 4055 limits",
    note=_EQUIVALENT.format("AS 4055"),
    limits={"N1": 34, "N2": 40, "N3": 50, "N4": 61, "N5": 74, "N6": 86, "Above N6": inf},
    default_in=tuple(region for region in SPEEDS if not region.startswith("NZ")),
    special_regions=("C", "D"),
    special_limits={"C1": 50, "C2": 61, "C3": 74, "C4": 86, "Above C4": inf},
)
