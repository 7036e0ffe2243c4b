"""What EN 1991-1-4 declares to the engine, with no annex and under each."""

from dataclasses import replace
from functools import cache, partial

from siteassess.codes.en1991 import location
from siteassess.codes.en1991.annex import RECOMMENDED
from siteassess.codes.en1991.annexes.listed import ANNEXES
from siteassess.codes.en1991.annexes.tabled import SPAIN, SPANISH_SPEEDS
from siteassess.codes.en1991.loading import LOADING
from siteassess.codes.en1991.options import Options
from siteassess.codes.en1991.site_speed import evaluate, evaluate_without_annex, needs
from siteassess.codes.en1991.tables import RANGES
from siteassess.codes.framework.base import TWELVE, Annexes, Code
from siteassess.codes.framework.place import Facts, RegionMap, SpeedChoice, SpeedChoices
from siteassess.codes.framework.presentation import ReportExtras
from siteassess.regions import countries

_ANY_COUNTRY = SpeedChoices.in_metres(
    "It is read from the map in the country's National Annex, and may lie between the usual values.", range(20, 38, 2)
)
_SPANISH = SpeedChoices(
    "It is read from the map in the CTE's DB SE-AE. For Spain's profile, set the option annex to es as well.",
    tuple(SpeedChoice(f"{speed} m/s (zone {zone})", speed) for zone, speed in SPANISH_SPEEDS.items()),
)


@cache
def _under(name: str) -> Code:
    annex = ANNEXES[name]
    has_map = location.has_speed_map(annex)
    return replace(
        CODE,
        annex=name,
        categories=annex.names,
        category_aliases=annex.aliases,
        needs=partial(needs, annex),
        evaluate=partial(evaluate, annex),
        ranges=RANGES | annex.ranges,
        region_map=RegionMap(tuple(annex.zones), partial(location.mapped_zones, annex)) if annex.zones else None,
        speed_map=partial(location.mapped_speeds, annex) if has_map else None,
        speed_choices=lambda _: _SPANISH if annex is SPAIN else _ANY_COUNTRY,
        facts=None if annex is RECOMMENDED else Facts(partial(location.read_facts, annex), location.BLANK_FACTS),
        far_cover=lambda _: annex.far_cover,
    )


CODE: Code = Code(
    name="en1991",
    title="EN 1991-1-4",
    editions=("2005+A1", "2005"),
    directions=TWELVE,
    categories=RECOMMENDED.names,
    max_height=200,
    basic_speed="v_b,0, the 10-minute mean at 10 m in category II with a 50-year return period",
    options=Options,
    needs=partial(needs, RECOMMENDED),
    evaluate=partial(evaluate_without_annex, _under),
    whole_slope=True,
    ranges=RANGES,
    loading=LOADING,
    territory=partial(countries.within, "Eurocodes"),
    report=ReportExtras(
        symbols={"v_b0": "v_b,0", "c_eT": "c_e,T", "shore_km": "Shore, km", "town_km": "Town, km"},
        tabled_extras=("shore_km", "town_km", "z_e"),
    ),
    speed_warnings=("annex-not-applied", "annex-missing"),
    speed_choices=lambda _: _ANY_COUNTRY,
    facts=Facts(partial(location.read_facts, None), location.BLANK_FACTS),
    far_cover=location.far_cover,
    annexes=Annexes(
        {name: annex.country or "Recommended values" for name, annex in ANNEXES.items()}, _under, location.country
    ),
)
