"""What CP3 Chapter V Part 2 declares to the engine."""

from siteassess.codes.cp3.options import Options
from siteassess.codes.cp3.site_speed import evaluate, needs
from siteassess.codes.cp3.tables import CATEGORIES, RANGES
from siteassess.codes.framework.base import EIGHT, Code
from siteassess.regions import countries

CODE = Code(
    name="cp3",
    title="CP3 Chapter V Part 2 (withdrawn)",
    editions=("1972", "1986"),
    directions=EIGHT,
    categories=CATEGORIES,
    max_height=200,
    basic_speed="V, the 3 s gust at 10 m in open country with a 50-year return period",
    options=Options,
    needs=needs,
    evaluate=evaluate,
    whole_slope=True,
    takes=("return_period", "design_life"),
    ranges=RANGES,
    territory=countries.nowhere,
)
