"""The library calls for one site."""

import json
import tomllib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from siteassess.assessment import Assessment
from siteassess.codes.framework.design import Correction, Design
from siteassess.codes.framework.terrain import FAR
from siteassess.codes.registry import code_names
from siteassess.engine.choosing import resolve
from siteassess.engine.place import outside_regions
from siteassess.engine.single import survey_site, typed_site
from siteassess.errors import InputError
from siteassess.parsing.coordinates import parse_lat_lon
from siteassess.parsing.tables import read_text
from siteassess.parsing.units import parse_length, parse_number, parse_speed
from siteassess.records import Job
from siteassess.regions import wind
from siteassess.sources.layers import LayerChoice, open_layers

Layer = str | Path | Sequence[str | Path] | None
Overrides = Sequence[Mapping[str, Any]] | Mapping[str, Any] | None


@dataclass(frozen=True)
class WindRegion:
    name: str
    neighbours: dict[str, float]  # km to each other region within the map's error


def wind_region(lat: float | str, lon: float | str) -> WindRegion:
    """The AS/NZS 1170.2 wind region. Needs no layers and no network."""
    y, x = parse_lat_lon(lat, lon)
    found = wind.find_regions(np.array([y]), np.array([x]))
    if not found.name[0]:
        raise InputError(outside_regions(wind.STANDARD, y, x))
    return WindRegion(
        str(found.name[0]),
        {name: float(km) for name, km in zip(wind.NAMES, found.nearby[0], strict=True) if np.isfinite(km)},
    )


def read_parameters(path: str | Path) -> dict[str, Any]:
    """A code's options, such as EN's national parameters, from a TOML or JSON file."""
    text = read_text(path)
    try:
        return json.loads(text) if text.lstrip().startswith("{") else tomllib.loads(text)
    except ValueError as error:
        raise InputError(f"{Path(path).name} is not valid TOML or JSON: {error}.") from None


def parse_option(text: str) -> str | list[str]:
    """A typed option: one value, or several separated by commas. The code's own model converts and checks them."""
    return [part.strip() for part in text.split(",")] if "," in text else text.strip()


def read_design(settings: Mapping[str, Any]) -> Design:
    """Design settings, of which the heights and basic speed may carry units. None stands for the default."""
    given = {name: value for name, value in settings.items() if value is not None}
    parsers: dict[str, Callable[[str], float]] = {
        "height": parse_length,
        "roof_height": partial(parse_length, what="Roof height"),
        "basic_speed": parse_speed,
    }
    for name, parse in parsers.items():
        if isinstance(given.get(name), str):
            given[name] = parse(given[name])
    if isinstance(given.get("options"), str | Path):
        given["options"] = read_parameters(given["options"])
    return Design.checked(given)


def split_settings(settings: Mapping[str, Any]) -> tuple[dict[str, Any], LayerChoice]:
    """Keyword arguments sorted into design settings and the choice of layers."""
    layers = {name: value for name, value in settings.items() if name not in Design.model_fields and value is not None}
    return {name: value for name, value in settings.items() if name in Design.model_fields}, LayerChoice.checked(layers)


def read_corrections(overrides: Overrides) -> list[Correction]:
    listed = [overrides] if overrides and isinstance(overrides, Mapping) else overrides or []
    if isinstance(listed, str) or not isinstance(listed, Sequence):
        raise InputError("Overrides must be a list of corrections, each with a kind and a reason.")
    return [Correction.checked(item, f"Correction {number}") for number, item in enumerate(listed, 1)]


def assess(
    lat: float | str,
    lon: float | str,
    height: float | str,
    *,
    roof_height: float | str | None = None,
    code: str | None = None,
    edition: str | None = None,
    return_period: float | None = None,
    region: str | None = None,
    basic_speed: float | str | None = None,
    orientation: float = 0.0,
    dem: Layer = None,
    landcover: Layer = None,
    landcover_scheme: str | Path | None = None,
    buildings: Layer = None,
    overrides: Overrides = None,
    offline: bool = False,
    job: Mapping[str, str] | None = None,
    progress: Callable[[str], None] | None = None,
    **settings: Any,
) -> Assessment:
    """Directional wind speeds at `height` metres above a site. Layers that are not given are fetched.

    A layer may be a list, best first, which may end in "open" for the open data.

    `roof_height` is the building's own height h, if that is more. `return_period` is in years, `basic_speed` in m/s,
    and `orientation` in degrees from true north to the normal of the building's front. docs/reference.md lists the
    further `settings` and the form of `overrides`.
    """
    y, x = parse_lat_lon(lat, lon)
    wanted, choice = split_settings(
        {
            "height": height, "code": code, "edition": edition, "return_period": return_period, "region": region,
            "basic_speed": basic_speed, "orientation": orientation, "dem": dem, "landcover": landcover,
            "landcover_scheme": landcover_scheme, "buildings": buildings, "offline": offline,
            "roof_height": roof_height, **settings,
        }
    )  # fmt: skip
    chosen, design = resolve(read_design(wanted), y, x)
    site = survey_site(chosen, design, open_layers(choice), y, x, read_corrections(overrides), progress)
    return Assessment(replace(site, job=Job.checked(job or {}, "job")))


def calculate(
    height: float | str,
    *,
    terrain: str | float | None = None,
    elevation: float = 0.0,
    overrides: Overrides = None,
    job: Mapping[str, str] | None = None,
    **settings: Any,
) -> Assessment:
    """The same result from typed inputs alone: a region or basic speed, a terrain category, and `overrides`."""
    chosen, design = resolve(read_design({"height": height, **settings}))
    everywhere = []
    if terrain is not None:
        everywhere.append({"kind": "terrain", "segments": [(0, FAR, terrain)], "reason": "typed input"})
    site = typed_site(
        chosen, design, parse_number(elevation, "Elevation"), read_corrections(everywhere) + read_corrections(overrides)
    )
    return Assessment(replace(site, job=Job.checked(job or {}, "job")))


def compare(
    lat: float | str, lon: float | str, height: float | str, *, roof_height: float | str | None = None, **layers: Any
) -> list[dict[str, Any]]:
    """Each code's exposure ratios at one site: site speed over that code's own open-country speed at 10 m.

    The codes' basic speeds are not comparable, and cancel out of the ratio, so none is needed.
    """
    y, x = parse_lat_lon(lat, lon)
    opened = open_layers(LayerChoice.checked({k: v for k, v in layers.items() if v is not None}))
    rows: list[dict[str, Any]] = []
    for name in code_names():
        # Any basic speed serves; this one is on every code's map.
        wanted = read_design({"height": height, "roof_height": roof_height, "code": name, "basic_speed": 44})
        try:
            code, design = resolve(wanted)
        except InputError as error:
            rows.append({"code": name, "error": str(error)})
            continue
        rows.append(_exposure_ratios(Assessment(survey_site(code, design, opened, y, x, []))))
    return rows


def _exposure_ratios(assessment: Assessment) -> dict[str, Any]:
    worst = max(assessment.directions, key=lambda direction: direction.exposure_ratio)
    about_speed = ("code-abroad", *assessment.standard.speed_warnings)
    return {
        "code": assessment.code,
        "title": assessment.title,
        "edition": assessment.edition,
        "speed_kind": assessment.speed_meaning.split(",")[0],
        "ratio": worst.exposure_ratio,
        "direction": worst.name,
        "terrain": worst.terrain.category,
        "directions": [
            {"name": each.name, "bearing_deg": each.bearing_deg, "exposure_ratio": each.exposure_ratio}
            for each in assessment.directions
        ],
        "warnings": [warning for warning in assessment.warnings if warning["code"] not in about_speed],
    }
