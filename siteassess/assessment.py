"""The result for one site, as plain data."""

import copy
from dataclasses import asdict, replace
from functools import cached_property
from itertools import groupby
from typing import Any

import numpy as np

from siteassess.codes.framework.base import Result
from siteassess.engine.sensitivity import sensitivity
from siteassess.engine.single import Site, profile_heights
from siteassess.errors import InputError
from siteassess.survey import crests
from siteassess.survey.hills import KINDS
from siteassess.version import __version__

SCHEMA = 1


class Assessment:
    """Made by `assess`, `calculate` and `open_project`. docs/reference.md lists the keys of `to_dict()`."""

    def __init__(self, site: Site) -> None:
        self._site, self._result = site, site.result()

    @property
    def speed_ms(self) -> float:
        """The governing speed."""
        return float(self._result.speed.value[0].max())

    @property
    def direction(self) -> str:
        """Where the governing wind comes from."""
        return self._site.code.directions[int(self._result.speed.value[0].argmax())]

    @property
    def warnings(self) -> list[dict[str, str]]:
        flags = [*self._site.flags, *self._result.flags]
        ordered = sorted((flag for flag in flags if flag.applies(0)), key=lambda flag: flag.code != "sample-data")
        return [{"code": flag.code, "message": flag.message(0)} for flag in ordered]

    def to_dict(self) -> dict[str, Any]:
        return copy.deepcopy(self._data)

    def __repr__(self) -> str:
        return (
            f"<Assessment {self._site.code.title} {self._site.design.edition}: {self.speed_ms:.1f} m/s from "
            f"{self.direction}>"
        )

    @cached_property
    def _profile(self) -> tuple[Any, Any]:
        """Heights, and the speed by direction for a building of each."""
        heights = profile_heights(self._site.code, self._site.design.height)
        return heights, np.array([self._site.result(float(height)).speed.value[0] for height in heights])

    @cached_property
    def _data(self) -> dict[str, Any]:
        site, result, design = self._site, self._result, self._site.design
        directions = [_direction(site, result, d) for d in range(len(site.code.directions))]
        if derived := _uncorrected(site):
            for d, row in enumerate(directions):
                before = _direction(site, derived, d)
                row["derived"] = {key: before[key] for key in ("speed_ms", "factors", "hill")} | {
                    "terrain": before["terrain"]["category"]
                }
        governing = directions[site.code.directions.index(self.direction)]
        located, region = bool(len(site.lat)), str(result.design.get("region", [""])[0])
        return {
            "schema": SCHEMA,
            "software": f"siteassess {__version__}",
            "code": design.code,
            "title": site.code.title,
            "edition": design.edition,
            "speed_meaning": result.meaning,
            "made_up": any(flag.code == "sample-data" and flag.applies(0) for flag in site.survey.flags),
            "job": site.job.model_dump(),
            "site": {
                "lat": float(site.lat[0]) if located else None,
                "lon": float(site.lon[0]) if located else None,
                "elevation_m": float(site.survey.elevation[0]),
                "height_m": design.height,
                "orientation_deg": design.orientation,
            },
            "design": design.model_dump(exclude={"height", "code", "edition", "orientation"})
            | {"return_period": result.design.get("return_period")},
            "region": {
                "name": region or None,
                "mapped": str(site.place.region[0]) or None,
                "origin": result.design.get("region_origin") if region else None,
                "basic_speed_ms": next(iter(governing["factors"].values())),
            },
            "directions": directions,
            "governing": {
                key: governing[key] for key in ("name", "bearing_deg", "speed_ms", "pressure_pa", "exposure_ratio")
            },
            "faces": [_face(result, design.orientation, k) for k in range(4)],
            "drivers": _drivers(result, directions.index(governing), governing),
            "sensitivity": sensitivity(site, result),
            "corrections": [
                c.model_dump(mode="json", exclude_defaults=True)
                | {"direction": c.direction, "description": c.describe()}
                for c in site.corrections
            ],
            "warnings": self.warnings,
            "sources": [asdict(source) for source in (*site.survey.sources, *site.sources)],
        }


def _uncorrected(site: Site) -> Result | None:
    try:
        return replace(site, corrections=[]).result() if site.corrections and site.survey.ground else None
    except InputError:  # only the corrections make a result possible
        return None


def _face(result: Result, orientation: float, k: int) -> dict[str, float]:
    speed = float(result.faces[0, k])
    # Pressure over speed squared is the same in every direction unless a factor was set for one; take the highest.
    per_speed = float((result.pressure.value[0] / result.speed.value[0] ** 2).max())
    return {
        "theta_deg": 90 * k,
        "bearing_deg": (orientation + 90 * k) % 360,
        "speed_ms": speed,
        "pressure_pa": per_speed * speed**2,
    }


def _direction(site: Site, result: Result, d: int) -> dict[str, Any]:
    steps = result.factors | result.extras | {"speed": result.speed, "pressure": result.pressure}
    working = {name: factor.explain(d) for name, factor in steps.items()}
    speed = working["speed"]["value"]
    return {
        "name": site.code.directions[d],
        "bearing_deg": d * 360 // len(site.code.directions),
        "speed_ms": speed,
        "pressure_pa": working["pressure"]["value"],
        "exposure_ratio": speed / float(result.open_country[0, d]),
        "factors": {name: working[name]["value"] for name in result.factors},
        **{name: working[name]["value"] for name in result.extras},
        "hill": _hill(site, result, d),
        "terrain": _terrain(result, d),
        "shielding": result.shielding(d),
        "working": working,
    }


def _hill(site: Site, result: Result, d: int) -> dict[str, Any] | None:
    feature = result.hills[0, d]
    if not feature[crests.HEIGHT]:
        return None
    whole = site.code.whole_slope
    fields = {
        "bearing_deg": crests.BEARING,
        "H_m": crests.HEIGHT,
        "Lu_m": crests.WHOLE if whole else crests.HALF,
        "x_m": crests.X,
        "half_height_length_m": crests.HALF,
        "crest_level_m": crests.TOP,
        "foot_m": crests.FOOT,
    } | ({"Ld_m": crests.LEE} if whole and feature[crests.KIND] != crests.ESCARPMENT else {})
    return {
        "kind": KINDS[int(feature[crests.KIND])],
        **{name: float(feature[index]) for name, index in fields.items()},
        "zone_m": [float(length) for length in result.hill_zone(feature)],
        "counts": bool(feature[crests.SCORE] > 0),
        **result.hill_notes(d),
    }


def _terrain(result: Result, d: int) -> dict[str, Any]:
    terrain = result.terrain
    start, end = (float(np.ravel(distance)[0]) for distance in result.fetch)
    shares = terrain.mean(terrain.shares, *result.fetch)[0, d]
    commonest = terrain.shares[0, d].argmax(axis=0)[terrain.edges[:-1] < end]
    runs = [(category, list(rings)) for category, rings in groupby(range(len(commonest)), lambda ring: commonest[ring])]
    return {
        "category": result.category(d),
        "from_m": start,
        "to_m": end,
        "shares": {name: float(share) for name, share in zip(terrain.names, shares, strict=True) if share},
        "unknown_share": float(terrain.mean(terrain.unknown, *result.fetch)[0, d]),
        "bands": [
            {
                "from_m": float(terrain.edges[rings[0]]),
                "to_m": min(float(terrain.edges[rings[-1] + 1]), end),
                "category": terrain.names[category],
            }
            for category, rings in runs
        ],
    }


def _drivers(result: Result, d: int, row: dict[str, Any]) -> list[dict[str, Any]]:
    """What moves the governing speed from its value over flat open country at the same height, largest first."""
    side = row["name"]
    subjects = {
        "terrain": (
            f"The terrain to the {side} "
            f"({'category ' * (not row['terrain']['category'].startswith('TC'))}{row['terrain']['category']})"
        ),
        "hill": f"The {row['hill']['kind']} in {side} winds" if row["hill"] else "The topographic factor",
        "lee": "The lee zone",
        "elevation": "The elevation",
        "shielding": f"Shielding to the {side}",
        "neighbours": "The surrounding building height",
    }
    if row["hill"] and row["hill"]["x_m"] > -row["hill"]["H_m"] / 10:
        subjects["hill"] = f"The {row['hill']['kind']} to the {side}"
    changes = {name: float(ratio[0, d]) - 1 for name, ratio in result.effects.items()}
    return [
        {
            "cause": name,
            "change": change,
            "text": f"{subjects[name]} {'adds' if change > 0 else 'takes off'} {abs(change):.0%}",
        }
        for name, change in sorted(changes.items(), key=lambda item: -abs(item[1]))
        if abs(change) > 0.005
    ]
