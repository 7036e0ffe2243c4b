"""What SANS 10160-3 declares to the engine."""

from functools import partial

from siteassess.codes.framework.base import TWELVE, Code
from siteassess.codes.framework.design import Design
from siteassess.codes.framework.place import SpeedChoice, SpeedChoices
from siteassess.codes.framework.presentation import ReportExtras
from siteassess.codes.sans10160.loading import LOADING
from siteassess.codes.sans10160.site_speed import evaluate, needs
from siteassess.codes.sans10160.tables import CATEGORIES, MAP_SPEEDS, MAPS, RANGES
from siteassess.errors import InputError, NoSpeedError
from siteassess.regions import countries
from siteassess.validated import Model


class Options(Model):
    """SANS has no settings of its own."""


def _speed_choices(design: Design) -> SpeedChoices:
    editions = [design.edition] if design.edition in MAP_SPEEDS else list(MAP_SPEEDS)
    return SpeedChoices(
        "It is read from the standard's Figure 1, which in 2019 goes by local municipality.",
        tuple(
            SpeedChoice(f"{v} m/s ({edition})", v, edition) for edition in editions for v in MAP_SPEEDS[str(edition)]
        ),
    )


def pick_edition(design: Design) -> str:
    """Only a speed that is off one edition's map tells which is meant."""
    text = f"SANS 10160-3 needs an edition: 2011 takes a {MAPS['2011']}, and 2019 a {MAPS['2019']}."
    if design.basic_speed is None:
        raise NoSpeedError(f"{text} It needs the basic speed too. {_speed_choices(design).where}")
    if 32 <= design.basic_speed <= 36:
        raise InputError(text)
    return "2011" if design.basic_speed < 32 else "2019"


CODE = Code(
    name="sans10160",
    title="SANS 10160-3",
    editions=("2019", "2011"),
    directions=TWELVE,
    categories=CATEGORIES,
    max_height=100,
    basic_speed=f"v_b,0 from that edition's map: for 2011 a {MAPS['2011']}, for 2019 a {MAPS['2019']}",
    options=Options,
    needs=needs,
    evaluate=evaluate,
    whole_slope=True,
    pick_edition=pick_edition,
    ranges=RANGES,
    loading=LOADING,
    territory=partial(countries.within, "South Africa"),
    report=ReportExtras(symbols={"v_b0": "v_b,0"}),
    speed_choices=_speed_choices,
    map_varies_by=("edition",),
    speed_warnings=("sans-edition",),
)
