"""What AIJ declares to the engine."""

from siteassess.codes.aij.options import Options
from siteassess.codes.aij.site_speed import evaluate, needs
from siteassess.codes.aij.tables import CATEGORIES
from siteassess.codes.framework.base import EIGHT, Code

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
)
