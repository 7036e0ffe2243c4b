"""Surveyors' files as DEMs. Each is gridded once, and kept in the cache with an account of how it was read."""

import json
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import rasterio

from siteassess import files
from siteassess.errors import InputError, LayerError
from siteassess.notes import Flag
from siteassess.parsing.coordinates import parse_crs
from siteassess.sources.extent import Extent
from siteassess.sources.findings import Findings
from siteassess.sources.local import naming
from siteassess.sources.local.indexes import digest, index_path
from siteassess.sources.local.members import CLOUDS, TABLES, Member
from siteassess.sources.local.surveys.levels import Levels, NoLevelsError
from siteassess.sources.local.tiles import TileSet, tile_sets

if TYPE_CHECKING:
    from siteassess.sources.local.surveys.gridding import Surface

_VERSION = 1  # of what is kept
_SPARSE, _WIDE_INTERVAL = 60.0, 5.0  # m between points, and between contours, from which a bank can go unseen
_FINE = 5.0  # m: a raster this fine needs no help from the points it was made of


@dataclass(frozen=True)
class Gridded:
    files: list[tuple[str, str]]  # each name, and how it was read
    resolution: str
    spacing: float
    interval: float

    def flags(self) -> list[Flag]:
        text = f"{self.files[0][0]} is {self.resolution}. The ground between its points is taken as plane"
        if self.interval:
            text += f", and a summit may be cut off by up to the contour interval of {self.interval:g}"
        coarse = self.spacing > _SPARSE or self.interval > _WIDE_INTERVAL
        return [Flag("dem-gridded", f"{text}. Its points are about {self.spacing:.0f} m apart.", check=coarse)]


def grid_surveys(
    members: list[Member], crs: str | None, findings: Findings, alone: bool, rasters: list[TileSet]
) -> dict[TileSet, Gridded]:
    """`rasters` are the DEMs that came with these files."""
    state = [(member, files.fingerprint(member.file)) for member in members]
    sidecars = [files.fingerprint(member.file.with_suffix(".prj")) for member in members]
    context = digest(f"{_VERSION} {state} {sidecars} {[each.name for each in rasters]}")
    folder = index_path(members[0].file, f"grids {members[0]} {len(members)} {crs}", f"-{context}")
    if (folder / "account.json").exists():
        account = json.loads(files.read(folder / "account.json"))
    else:
        account = _grid_all(members, crs, alone, rasters, folder)
        with suppress(InputError):  # a folder with no survey in it needs no cache
            files.write(folder / "account.json", json.dumps(account))
    for name, why in account["passed_over"]:
        findings.pass_over(name, why)
    if account["took_crs"]:
        findings.settings.add("dem_crs")
    found = {}
    for number, about in enumerate(account["grids"]):
        gridded = Gridded(**about)
        name = gridded.files[0][0]
        (each,) = tile_sets([Member(folder / f"{number}.tif")], None, "dem_crs", findings, alone=True)
        found[TileSet([replace(each.first, name=name)], naming.year_in(name))] = gridded
    return found


def _read(member: Member, crs: str | None, alone: bool, rasters: list[TileSet]) -> list[Levels]:
    # Each reader is imported when needed, as their libraries are slow to load.
    if member.suffix in TABLES:
        from siteassess.sources.local.surveys.text import read_spot_levels

        try:
            return [read_spot_levels(member, crs, alone)]
        except InputError as error:
            raise LayerError(str(error)) from None
    if member.suffix not in CLOUDS:
        from siteassess.sources.local.surveys.drawings import read_drawing

        return read_drawing(member, crs, trusted=alone)
    from siteassess.sources.local.surveys.clouds import read_cloud

    cloud = read_cloud(member, crs)
    own = Extent.of([(cloud.crs, cloud.bounds)])
    for each in rasters:
        if each.cell <= _FINE and (shared := own.shared_with(each.extent)) and shared.size > 0.9 * own.size:
            raise NoLevelsError("a fine raster beside it covers the same ground")
    return [cloud]


def _grid_all(members: list[Member], crs: str | None, alone: bool, rasters: list[TileSet], folder: Path) -> Any:
    passed_over, parts = [], []
    for member in members:
        try:
            parts += _read(member, crs, alone, rasters)
        except NoLevelsError as error:
            passed_over.append((member.name, str(error)))
        except LayerError as error:
            if not rasters:
                raise
            passed_over.append((member.name, str(error).rstrip(".")))
    grids: list[Any] = []
    for group in _surveys(parts):
        from siteassess.sources.local.surveys.gridding import grid_levels

        surface = grid_levels(group)
        spans_an_area = np.isfinite(surface.levels).sum() >= 4
        used = []
        for part, count in zip(group, surface.counts, strict=True):
            if not count:
                passed_over.append((part.name, "none of its points is classified as ground (class 2)"))
            elif not spans_an_area:
                passed_over.append((part.name, "its points lie along one line, or too close together, to grid"))
            else:
                counted = part.kind if "lines" in part.kind or "contours" in part.kind else f"{count:,} {part.kind}"
                used.append((part.name, "; ".join([counted, *part.remarks])))
        if used:
            _save(surface, group[0], folder / f"{len(grids)}.tif")
            resolution = f"{group[0].kind} gridded at {surface.cell:g} m"
            grids.append(asdict(Gridded(used, resolution, surface.spacing, max(part.interval for part in group))))
    took_crs = crs and any(part.crs.to_2d().equals(parse_crs(crs)) or parse_crs(crs).is_geographic for part in parts)
    return {"version": _VERSION, "passed_over": passed_over, "grids": grids, "took_crs": bool(took_crs)}


def _surveys(parts: list[Levels]) -> list[list[Levels]]:
    """Parts are gridded together if they lie side by side or agree, as sheets of contours and their spot levels do."""
    groups: list[list[Levels]] = []
    for part in parts:
        joined = [group for group in groups if _belongs(part, group)]
        groups = [group for group in groups if not any(group is other for other in joined)]
        groups.append([*(each for group in joined for each in group), part])
    return groups


def _belongs(part: Levels, group: list[Levels]) -> bool:
    first = group[0]
    if part.is_cloud != first.is_cloud or (part.unit == "ft") != (first.unit == "ft") or part.crs != first.crs:
        return False
    if naming.year_in(part.name) != naming.year_in(first.name):
        return False
    boxes = np.array([other.bounds for other in group])
    gaps = np.maximum(boxes[:, :2] - part.bounds[2:], part.bounds[:2] - boxes[:, 2:]).max(axis=1)
    near = [other for other, gap in zip(group, gaps, strict=True) if gap < 200]
    return bool(near) and (part.is_cloud or all(_agree(part, other) for other in near))


def _agree(one: Levels, other: Levels) -> bool:
    """By the usual difference between their levels in the same 30 m squares."""
    sampled = []
    for part in (one, other):
        points = next(part.chunks())
        squares, first = np.unique((points[:, :2] // 30) @ (1, 1e7), return_index=True)
        sampled.append((squares, points[first, 2]))
    _, own, theirs = np.intersect1d(sampled[0][0], sampled[1][0], return_indices=True)
    differences = sampled[0][1][own] - sampled[1][1][theirs]
    return not len(own) or abs(np.median(differences)) < 3 + max(one.interval, other.interval)


def _save(surface: "Surface", like: Levels, path: Path) -> None:
    rows, columns = surface.levels.shape
    layout = {"width": columns, "height": rows, "count": 1, "dtype": "float32", "nodata": np.nan, "tiled": True}
    with (
        files.writing(path) as draft,
        rasterio.open(draft, "w", crs=like.crs.to_wkt(), transform=surface.transform, **layout) as out,
    ):
        out.write(surface.levels, 1)
        out.units = (like.unit,)
