"""Project files: inputs, corrections and the survey itself, so that a result reopens with no layers and no network."""

import base64
import json
import zlib
from dataclasses import asdict, fields, replace
from pathlib import Path
from typing import Any

import numpy as np

from siteassess import files
from siteassess.api import read_corrections
from siteassess.assessment import Assessment
from siteassess.codes.framework.base import Place
from siteassess.codes.framework.design import Design
from siteassess.engine.place import resolve
from siteassess.engine.single import Job, Site
from siteassess.errors import InputError
from siteassess.notes import Array, Flag, Source
from siteassess.parsing import tables
from siteassess.survey import buildings, cover, sections
from siteassess.survey.model import Survey
from siteassess.survey.surfaces import Surface
from siteassess.version import __version__

FORMAT, VERSION = "siteassess-project", 1
_MAX_ARRAY_BYTES = 50_000_000


def save_project(assessment: Assessment, path: str | Path) -> None:
    files.write(path, project_text(assessment))


def open_project(path: str | Path) -> Assessment:
    return parse_project(tables.read_text(path), Path(path).name)


def _pack(array: Array) -> dict[str, Any]:
    little = np.ascontiguousarray(array, array.dtype.newbyteorder("<"))
    return {
        "dtype": little.dtype.str,
        "shape": list(array.shape),
        "zlib": base64.b64encode(zlib.compress(little.tobytes())).decode(),
    }


def _unpack(packed: dict[str, Any], shape: tuple[int | None, ...] | None = None, dtype: Any = None) -> Array:
    data = zlib.decompressobj().decompress(base64.b64decode(packed["zlib"]), _MAX_ARRAY_BYTES)
    array = np.frombuffer(data, packed["dtype"]).reshape(packed["shape"])
    _require(shape is None or all(want in (None, got) for want, got in zip(shape, array.shape, strict=True)))
    return array.astype(dtype or array.dtype)


def _require(condition: Any) -> None:
    """The compiled kernels do not check bounds, so a stored survey is checked before they see it."""
    if not condition:
        raise ValueError("its survey is not consistent")


def _pack_fields(record: Any) -> dict[str, Any]:
    return {name: _pack(value) for name, value in vars(record).items() if isinstance(value, np.ndarray)}


def _notes(flags: list[Flag], sources: list[Source]) -> dict[str, Any]:
    warnings = [{"code": flag.code, "message": flag.message(0)} for flag in flags if flag.applies(0)]
    return {"warnings": warnings, "sources": [asdict(source) for source in sources]}


def _read_notes(data: dict[str, Any]) -> dict[str, Any]:
    return {
        "flags": [Flag(str(warning["code"]), str(warning["message"])) for warning in data["warnings"]],
        "sources": [Source(**{name: str(value) for name, value in source.items()}) for source in data["sources"]],
    }


def project_text(assessment: Assessment) -> str:
    site = assessment._site
    survey, ground = site.survey, site.survey.ground
    rays = (
        {"cell": ground.cell, "rays": _pack(ground.cut(0, ground.buffer(len(site.lat)))), **_pack_fields(ground)}
        if ground
        else None
    )
    data = {
        "format": FORMAT,
        "version": VERSION,
        "software": f"siteassess {__version__}",
        "job": site.job.model_dump(),
        "lat": site.lat.tolist(),
        "lon": site.lon.tolist(),
        "design": site.design.model_dump(mode="json"),
        "corrections": [correction.model_dump(mode="json", exclude_defaults=True) for correction in site.corrections],
        "speeds_ms": assessment._result.speed.value[0].tolist(),
        "place": _notes(site.flags, site.sources) | {"arrays": _pack_fields(site.place)},
        "survey": _notes(survey.flags, survey.sources)
        | {name: getattr(survey, name) for name in ("has_cover", "has_buildings", "surface_model")}
        | {
            "elevation": _pack(survey.elevation),
            "ground": rays,
            "cover": _pack_fields(survey.cover),
            "neighbours": _pack_fields(survey.neighbours),
            "footprints": _pack_fields(survey.neighbours.footprints),
        },
    }
    return json.dumps(data, indent=1, ensure_ascii=False)


def parse_project(text: str, name: str) -> Assessment:
    try:
        data = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{name} is not a project file, or is cut off ({error}).") from None
    if not isinstance(data, dict) or data.get("format") != FORMAT or not isinstance(data.get("version"), int):
        raise InputError(f"{name} is not a siteassess project file.")
    if data["version"] > VERSION:
        raise InputError(
            f"{name} is format {data['version']}, from a newer siteassess; this one reads up to {VERSION}. "
            "Upgrade siteassess."
        )
    try:
        site = _read_site(data)
        assessment, saved = Assessment(site), np.array(data["speeds_ms"], float)
        assessment.to_dict()
        if np.allclose(assessment._result.speed.value[0], saved, rtol=1e-6):
            return assessment
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    except (LookupError, TypeError, ValueError, AttributeError, ArithmeticError, zlib.error) as error:
        raise InputError(f"{name} is damaged: {'it lacks ' * isinstance(error, KeyError)}{error}.") from None
    text = (
        f"The speeds differ from those saved, whose highest was {saved.max():.2f} m/s "
        f"({data.get('software')}). The file "
        "was edited, or this version corrects a result."
    )
    return Assessment(replace(site, flags=[*site.flags, Flag("result-changed", text)]))


def _read_site(data: dict[str, Any]) -> Site:
    survey = _read_survey(data["survey"])
    lat, lon = np.array(data["lat"], float), np.array(data["lon"], float)
    _require(
        lat.shape == lon.shape == ((len(survey.elevation),) if survey.ground else (0,)) and np.isfinite(lat + lon).all()
    )
    return Site(
        design=resolve(Design.checked(data["design"]))[1],
        lat=lat,
        lon=lon,
        place=Place(**{field.name: _unpack(data["place"]["arrays"][field.name]) for field in fields(Place)}),
        survey=survey,
        corrections=read_corrections(data["corrections"]),
        job=Job.checked(data["job"]),
        **_read_notes(data["place"]),
    )


def _read_survey(data: dict[str, Any]) -> Survey:
    elevation = _unpack(data["elevation"], (None,), float)
    sites, ground = len(elevation), None
    _require(0 < sites <= 16 and np.isfinite(elevation[0]))
    if stored := data["ground"]:
        distances = _unpack(stored["distances"], (None,), np.float32)
        _require(
            len(distances) > 8 and distances[0] == 0 and (np.diff(distances) > 0).all() and 0 < stored["cell"] < 5000
        )
        rays = _unpack(stored["rays"], (sites, sections.RAYS, len(distances)), np.float32)
        _require(np.array_equal(rays[:, :, 0], np.repeat(rays[:, :1, 0], sections.RAYS, 1), equal_nan=True))
        noise, quality = _unpack(stored["noise_floor"], (sites,), float), _unpack(stored["quality"], (sites, 4), float)
        ground = sections.stored_ground(float(stored["cell"]), distances, noise, rays, quality)
    edges = _unpack(data["cover"]["edges"], (None,), float)
    surfaces = _unpack(data["cover"]["surfaces"], (sites, cover.SPOKES, len(edges) - 1), np.uint8)
    _require(surfaces.max() < len(Surface) and (np.diff(edges) > 0).all())
    return Survey(
        ground, elevation, cover.Cover(edges, surfaces), _read_neighbours(data, sites),
        bool(data["has_cover"]), bool(data["has_buildings"]), bool(data["surface_model"]), **_read_notes(data),
    )  # fmt: skip


def _read_neighbours(data: dict[str, Any], sites: int) -> buildings.Neighbours:
    stored = data["footprints"]
    start, outline = _unpack(stored["start"], (None,), int), _unpack(stored["outline"], (None, 2), float)
    _require(start[0] == 0 and start[-1] == len(outline) and (np.diff(start) > 0).all())
    columns = {
        f.name: _unpack(stored[f.name], (len(start) - 1,))
        for f in fields(buildings.Footprints)
        if f.name not in ("start", "outline")
    }
    site = _unpack(data["neighbours"]["site"], (None,), int)
    building = _unpack(data["neighbours"]["building"], site.shape, int)
    _require(((site >= 0) & (site < sites) & (building >= 0) & (building < len(start) - 1)).all())
    offsets = (_unpack(data["neighbours"][name], site.shape, float) for name in ("east", "north", "gap", "rise"))
    return buildings.Neighbours(buildings.Footprints(**columns, start=start, outline=outline), site, building, *offsets)
