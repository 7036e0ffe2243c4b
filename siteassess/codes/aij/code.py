"""What AIJ declares to the engine."""

from functools import partial

from siteassess.codes.aij.loading import LOADING
from siteassess.codes.aij.options import Options
from siteassess.codes.aij.site_speed import evaluate, needs
from siteassess.codes.aij.tables import CATEGORIES, RANGES
from siteassess.codes.framework.base import EIGHT, Code
from siteassess.codes.framework.place import SpeedChoices
from siteassess.codes.framework.presentation import ReportExtras
from siteassess.parsing.units import Units
from siteassess.records import Hill
from siteassess.regions import countries

_MAP = SpeedChoices.in_metres(  # [unverified]
    "It is read from the map of U_0 in Chapter 6 of the AIJ Recommendations, and may lie between the contours. The V_0 "
    "of the Building Standard Law is another quantity: never use it here.",
    range(30, 52, 2),
)


def _for_the_tables(hill: Hill, units: Units) -> str:
    """What the user needs in order to read E_g."""
    return f"For E_g: L_s = {units.show_length(hill.half_height_length_m)}, slope {hill.extras['slope_deg']:.1f}°."


CODE = Code(
    name="aij",
    title="AIJ",
    editions=("2015", "2004"),
    directions=EIGHT,
    categories=CATEGORIES,
    max_height=650,
    basic_speed="U_0, the 10-minute mean at 10 m in category II with a 100-year return period",
    options=Options,
    needs=needs,
    evaluate=evaluate,
    whole_slope=True,
    ranges=RANGES,
    loading=LOADING,
    territory=partial(countries.within, "Japan"),
    speed_choices=lambda _: _MAP,
    report=ReportExtras(hill_remark=_for_the_tables),
)
