"""What AS/NZS 1170.2 declares to the engine."""

from siteassess.codes.asnzs1170.options import Options
from siteassess.codes.asnzs1170.site_speed import evaluate, needs
from siteassess.codes.asnzs1170.tables import CATEGORIES
from siteassess.codes.framework.base import EIGHT, Code

CODE = Code(
    name="asnzs1170",
    title="AS/NZS 1170.2",
    editions=("2021", "2021+A2"),
    directions=EIGHT,
    categories=CATEGORIES,
    max_height=200,
    basic_speed="V_R, a 0.2 s gust at 10 m in terrain category 2",
    options=Options,
    needs=needs,
    evaluate=evaluate,
    takes=("return_period", "importance_level", "design_life", "limit_state", "region"),
)
