"""What ASCE 7 declares to the engine."""

from functools import partial

from siteassess.codes.asce7.options import Options
from siteassess.codes.asce7.site_speed import evaluate, needs
from siteassess.codes.asce7.tables import CATEGORIES, RANGES
from siteassess.codes.framework.base import EIGHT, Code
from siteassess.codes.framework.presentation import ReportExtras
from siteassess.regions import countries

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
    territory=partial(countries.within, "United States"),
    report=ReportExtras(conditions_heading="Condition for K_zt"),
)
