"""What ASCE 7 declares to the engine."""

from functools import partial

from siteassess.codes.asce7.options import Options
from siteassess.codes.asce7.pressures.loading import LOADING
from siteassess.codes.asce7.site_speed import evaluate, needs
from siteassess.codes.asce7.tables import CATEGORIES, RANGES
from siteassess.codes.framework.base import EIGHT, Code
from siteassess.codes.framework.design import Design
from siteassess.codes.framework.place import SpeedChoice, SpeedChoices
from siteassess.codes.framework.presentation import ReportExtras
from siteassess.parsing.units import SPEEDS
from siteassess.regions import countries

# The contours of the maps, mph [unverified].
_OLD_MAP: tuple[int, ...] = (85, 90, 100, 110, 120, 130, 140, 150)
_NEW_MAPS = (90, 95, 100, 105, 110, 115, 120, 130, 140, 150, 160, 170, 180, 190, 200)


def _speed_choices(design: Design) -> SpeedChoices:
    if design.edition == "7-98":
        where, speeds = "It is read from that edition's Figure 6-1", _OLD_MAP
    else:
        where, speeds = "It is read at ascehazardtool.org, for the edition and risk category", _NEW_MAPS
    return SpeedChoices(
        f"{where}, and may lie between the contours. Local law can set more, as in Miami-Dade and Broward.",
        tuple(SpeedChoice(f"{mph} mph", mph * SPEEDS["mph"]) for mph in speeds),
    )


CODE = Code(
    name="asce7",
    title="ASCE",
    editions=("7-22", "7-16", "7-98"),
    directions=EIGHT,
    categories=CATEGORIES,
    max_height=500,
    basic_speed="V, the 3 s gust at 33 ft in exposure C from that edition's map for the risk category",
    options=Options,
    needs=needs,
    evaluate=evaluate,
    sector_width=90,
    takes=("importance_level",),
    ranges=RANGES,
    loading=LOADING,
    territory=partial(countries.within, "United States"),
    speed_choices=_speed_choices,
    map_varies_by=("edition", "importance_level"),
    report=ReportExtras(conditions_heading="Condition for K_zt"),
)
