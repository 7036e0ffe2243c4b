"""A made-up code, V = V_0 k_t, with maps and zones of its own. It is in force on an island at 0 N, 30 W."""

from dataclasses import replace

import numpy as np

from siteassess.codes.framework import reading
from siteassess.codes.framework.base import Code, Result
from siteassess.codes.framework.factor import DERIVED, Factor, product
from siteassess.codes.framework.place import MappedRegions, MappedSpeeds, RegionMap
from siteassess.codes.framework.presentation import ReportExtras
from siteassess.codes.framework.schemes import Scheme
from siteassess.codes.framework.terrain import by_surface
from siteassess.notes import Flag, Source
from siteassess.survey import feature
from siteassess.survey.model import Needs
from siteassess.validated import Model

ISLAND = (0.0, -30.0)
CATEGORIES = ("sea", "field", "wood")
K_T = np.array([1.2, 1.0, 0.8])
FETCH = 300.0
ATLAS = Source("basic speed", "Toy atlas", "two halves", "Made up")


class Options(Model):
    pass


def on_island(lat, lon):
    return (np.abs(lat - ISLAND[0]) < 1) & (np.abs(lon - ISLAND[1]) < 1)


def atlas(lat, lon):
    """30 m/s in the western half and 40 in the eastern."""
    speed = np.where(on_island(lat, lon), np.where(lon < ISLAND[1], 30.0, 40.0), np.nan)
    return MappedSpeeds(speed, np.full(len(lat), "Toy atlas, plate 1"), ATLAS, [Flag("toy-atlas", "A toy's map.")])


def regions(lat, lon):
    """The same halves as regions, each with a fact of its own."""
    west = lon < ISLAND[1]
    names = np.where(on_island(lat, lon), np.where(west, "LEE", "WEATHER"), "")
    return MappedRegions(names, {"gust": np.where(west, 30.0, 40.0)}, ATLAS)


def evaluate(case):
    terrain = reading.terrain(case, by_surface(CATEGORIES, open="field", forest="wood"))
    category = terrain.roughest_holding([FETCH, FETCH])
    if case.code.region_map:
        V_0 = Factor(case.place.facts["gust"][:, None], "1", DERIVED, "Toy atlas, plate 1")
    else:
        V_0 = case.basic_speed("1", mapped_origin=DERIVED)
    factors = case.settle(V_0=V_0, k_t=Factor(K_T[category], "2", terrain.origin, "Table 1"))
    speed = product("V", "3", factors)
    return Result(
        factors=factors,
        speed=speed,
        pressure=Factor(0.5 * speed.value**2, "4", DERIVED, "0.5 × {V:.1f}²", {"V": speed.value}),
        meaning="toy gust",
        open_country=factors["V_0"].value,
        effects={"terrain": factors["k_t"].value},
        faces=case.faces(speed.value),
        terrain=terrain,
        category=lambda d: CATEGORIES[category[0, d]],
        fetch=(0, FETCH),
        hills=np.zeros((*case.shape, feature.FIELDS)),
        hill_zone=lambda feature: (0, 0),
        flags=[],
        region=case.place.region if case.code.region_map else None,
        region_origin=DERIVED,
    )


BY_SPEED = Code(
    name="toy",
    title="Toy Code",
    editions=("1",),
    directions=("N", "E", "S", "W"),
    categories=CATEGORIES,
    max_height=50,
    basic_speed="V_0, a toy gust",
    options=Options,
    needs=lambda z, options: Needs(np.full(len(z), FETCH), np.zeros(len(z))),
    evaluate=evaluate,
    territory=on_island,
    speed_map=atlas,
    schemes=(Scheme("toyzones", "Toy zones", "By the toy's limits.", {"Calm": 35, "Wild": np.inf}),),
    report=ReportExtras(symbols={"k_t": "k_toy"}, face_speed="V_face", face_rule=lambda _: "Faces by the toy's rule."),
)
BY_REGION = replace(
    BY_SPEED, speed_map=None, region_map=RegionMap(("LEE", "WEATHER"), regions, {"gust": np.array(0.0)})
)
