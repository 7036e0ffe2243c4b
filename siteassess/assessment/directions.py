"""From a code's arrays to the typed record of each direction. The site is row 0."""

from dataclasses import replace
from itertools import groupby

import numpy as np

from siteassess.codes.framework.base import Code, Result
from siteassess.records import Band, Derived, Direction, Directions, Hill, Terrain
from siteassess.survey import crests
from siteassess.survey.hills import KINDS


def describe_directions(code: Code, result: Result, uncorrected: Result | None) -> Directions:
    described = []
    for d in range(len(code.directions)):
        direction = _direction(code, result, d)
        if uncorrected:
            before = _direction(code, uncorrected, d)
            derived = Derived(before.speed_ms, before.factors, before.hill, before.terrain.category)
            direction = replace(direction, derived=derived)
        described.append(direction)
    return Directions(described)


def _direction(code: Code, result: Result, d: int) -> Direction:
    steps = result.factors | result.extras | {"speed": result.speed, "pressure": result.pressure}
    working = {name: factor.explain(d) for name, factor in steps.items()}
    speed = working["speed"].value
    return Direction(
        name=code.directions[d],
        bearing_deg=d * 360 // len(code.directions),
        speed_ms=speed,
        pressure_pa=working["pressure"].value,
        exposure_ratio=speed / float(result.open_country[0, d]),
        factors={name: working[name].value for name in result.factors},
        extras={name: working[name].value for name in result.extras},
        hill=_hill(code, result, d),
        terrain=_terrain(result, d),
        shielding=result.shielding(d),
        working=working,
    )


def _hill(code: Code, result: Result, d: int) -> Hill | None:
    feature = result.hills[0, d].tolist()
    if not feature[crests.HEIGHT]:
        return None
    has_lee_slope = code.whole_slope and feature[crests.KIND] != crests.ESCARPMENT
    upwind, downwind = result.hill_zone(result.hills[0, d])
    return Hill(
        kind=KINDS[int(feature[crests.KIND])],
        bearing_deg=feature[crests.BEARING],
        H_m=feature[crests.HEIGHT],
        Lu_m=feature[crests.WHOLE] if code.whole_slope else feature[crests.HALF],
        x_m=feature[crests.X],
        half_height_length_m=feature[crests.HALF],
        crest_level_m=feature[crests.TOP],
        foot_m=feature[crests.FOOT],
        Ld_m=feature[crests.LEE] if has_lee_slope else None,
        zone_m=(float(upwind), float(downwind)),
        counts=feature[crests.SCORE] > 0,
        conditions=result.hill_conditions(d),
        extras=result.hill_extras(d),
    )


def _terrain(result: Result, d: int) -> Terrain:
    rings = result.terrain
    start, end = (float(np.ravel(distance)[0]) for distance in result.fetch)
    shares = rings.mean(rings.shares, *result.fetch)[0, d]
    commonest = rings.shares[0, d].argmax(axis=0)[rings.edges[:-1] < end]
    bands = []
    first = 0
    for category, run in groupby(commonest):
        after = first + len(list(run))
        bands.append(Band(float(rings.edges[first]), min(float(rings.edges[after]), end), rings.names[category]))
        first = after
    return Terrain(
        category=result.category(d),
        from_m=start,
        to_m=end,
        shares={name: float(share) for name, share in zip(rings.names, shares, strict=True) if share},
        unknown_share=float(rings.mean(rings.unknown, *result.fetch)[0, d]),
        bands=tuple(bands),
    )
