"""What EN 1991-1-4 declares to the engine."""

from functools import partial

from siteassess.codes.en1991.options import Options
from siteassess.codes.en1991.site_speed import evaluate, needs
from siteassess.codes.en1991.tables import CATEGORIES, RANGES
from siteassess.codes.framework.base import TWELVE, Code
from siteassess.codes.framework.presentation import ReportExtras
from siteassess.regions import countries

CODE = Code(
    name="en1991",
    title="EN 1991-1-4",
    editions=("2005+A1", "2005"),
    directions=TWELVE,
    categories=CATEGORIES,
    max_height=200,
    basic_speed="v_b,0, the 10-minute mean at 10 m in category II with a 50-year return period",
    options=Options,
    needs=needs,
    evaluate=evaluate,
    whole_slope=True,
    ranges=RANGES,
    territory=partial(countries.within, "Europe"),
    report=ReportExtras(symbols={"v_b0": "v_b,0"}),
)
