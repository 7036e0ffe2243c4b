"""Land cover from the user's files: which are cover, in what classes, and how they stack."""

import math
import re
from dataclasses import dataclass

import numpy as np

from siteassess.errors import LayerError
from siteassess.notes import Flag
from siteassess.sources.classes import class_table
from siteassess.sources.cover import CoverLayer, raster_cover
from siteassess.sources.extent import Extent
from siteassess.sources.findings import Findings
from siteassess.sources.grid import regrid
from siteassess.sources.local import looks, naming
from siteassess.sources.local.agreement import disagreement_flag, overlaps
from siteassess.sources.local.members import SAMPLE_TAG, find_members, local_source
from siteassess.sources.local.tiles import TileSet, rasters_and_others, tile_index, tile_sets
from siteassess.survey.surfaces import UNLISTED

_BY_NAME = {
    r"world ?cover": "worldcover",
    r"\bnlcd\b": "nlcd",
    r"\b(corine|clc)\b": "corine",
    r"\blcdb": "lcdb",
    r"\bga ls landcover\b": "dea",
}


@dataclass(frozen=True)
class CoverSettings:
    scheme: str | None = None
    field: str | None = None
    crs: str | None = None


def local_covers(specs: list[str], settings: CoverSettings, findings: Findings) -> list[CoverLayer]:
    """Best first: in the order given, and within a folder its rasters, finest first, and then its polygons."""
    layers: list[CoverLayer] = []
    for spec in specs:
        members, since = find_members(spec), len(findings.files)
        alone = len(members) == 1
        rasters, others = rasters_and_others(members, findings)
        sets = _classes_among(tile_sets(rasters, settings.crs, "landcover_crs", findings, alone), settings, findings)
        has_table = bool(rasters) and (rasters[0].file.parent / "terrain_classification.csv").exists()
        own = _from_rasters(sets, settings.scheme, has_table, alone and len(specs) == 1, findings)
        if others:
            from siteassess.sources.local.cover_polygons import polygon_cover  # its libraries are slow to load

            try:
                own += polygon_cover(others, settings.scheme, settings.field, settings.crs, findings, alone)
            except LayerError as error:
                if not own:
                    raise
                listed = {file.name for file in findings.files[since:]}
                for member in (member for member in others if member.name not in listed):
                    findings.pass_over(member.name, str(error).rstrip("."))
        if not own:
            raise findings.nothing_usable(spec, "land cover", since)
        layers += own
    return layers


def _fits(look: looks.Look, scheme: str | None) -> bool:
    return bool(look.schemes or (scheme and look.fits(scheme)))


def _is_continuous(look: looks.Look, scheme: str | None) -> bool:
    if look.codes is None:
        return bool(np.isfinite(look.low))
    return len(look.codes) > 20 and not look.patchy and not _fits(look, scheme)


def _is_other(each: TileSet, scheme: str | None) -> str:
    """Why a raster that came with others is not cover."""
    look, named = each.look, naming.last_kind(each.first.name)
    fits = _fits(look, scheme)
    if each.first.facts["count"] >= 3 and not fits:
        return "it has several bands, and its values are no classes that we know"
    if named not in ("", naming.COVER) and not (fits and look.patchy):
        return f"its name says {named}, and its values do not show classes"
    return ""


def _in_no_scheme(each: TileSet) -> str:
    """Its first few classes, if neither they nor its name suggest a scheme."""
    codes = each.look.codes
    if codes is None or each.look.schemes or naming.COVER in naming.kinds(looks.said(each.first)):
        return ""
    unlisted = [code for code in codes if class_table("worldcover").of_cell(code) == UNLISTED]
    return ", ".join(f"{code:g}" for code in unlisted[:6]) if len(unlisted) > len(codes) / 2 else ""


def _classes_among(sets: list[TileSet], settings: CoverSettings, findings: Findings) -> list[TileSet]:
    """Beside a raster that is plainly cover, one that shows no sign of being so is a companion."""

    def has_signs(each: TileSet) -> bool:
        varied = each.look.high > max(each.look.low, 5)  # a mask has a few small numbers
        return naming.COVER in naming.kinds(looks.said(each.first)) or (varied and _fits(each.look, settings.scheme))

    def covers(one: TileSet, other: TileSet) -> bool:
        shared = one.extent.shared_with(other.extent)
        return bool(shared and shared.size > other.extent.size / 2)

    reasons = {each: _is_other(each, settings.scheme) if len(sets) > 1 else "" for each in sets}
    plain = [each for each in sets if not reasons[each] and has_signs(each)]
    for each in sets:
        beside = (other for other in plain if covers(other, each))
        if looks.is_picture(each.first):
            reasons[each] = "it is a picture, not classes"
        elif _is_continuous(each.look, settings.scheme):
            reasons[each] = "it holds continuous values, not land-cover classes"
        elif not reasons[each] and not settings.scheme and (unknown := _in_no_scheme(each)):
            reasons[each] = f"it has class {unknown}, and fits no table of ours; set landcover_scheme"
        elif not reasons[each] and each not in plain and (other := next(beside, None)):
            reasons[each] = f"neither its name nor its values show classes, as those of {other.name} do"
        if reasons[each]:
            each.pass_over(findings, reasons[each])
    return [each for each in sets if not reasons[each]]


def _scheme(each: TileSet, given: str | None, has_table: bool, only_file: bool) -> tuple[str, bool]:
    """A raster's class scheme, and whether that is a guess. `has_table` is the mark of Geoscience Australia's data."""
    named = next((scheme for pattern, scheme in _BY_NAME.items() if re.search(pattern, looks.said(each.first))), None)
    fitting = each.look.schemes
    shown = fitting[0] if len(fitting) == 1 and each.look.codes is not None and len(each.look.codes) >= 3 else None
    if given and (only_file or each.look.fits(given) or named not in fitting):
        return given, False
    if named and (named in fitting or not shown):
        return named, False
    if has_table:
        return "ga", False
    return shown or "worldcover", True


def _from_rasters(
    sets: list[TileSet], given: str | None, has_table: bool, only_file: bool, findings: Findings
) -> list[CoverLayer]:
    groups: dict[tuple[float, str], list[TileSet]] = {}
    guessed: dict[str, list[str]] = {}
    for each in sorted(sets, key=lambda each: -each.year):
        scheme, is_guess = _scheme(each, given, has_table, only_file)
        like = next((cell for cell, _ in groups if abs(cell / each.cell - 1) < 0.02), each.cell)
        groups.setdefault((like, scheme), []).append(each)
        if is_guess:
            guessed.setdefault(scheme, []).append(each.name)
        if scheme == given:
            findings.settings.add("landcover_scheme")
    for scheme, names in guessed.items():
        title = "ESA WorldCover" if scheme == "worldcover" else scheme
        text = f"{names[0]} is read as {title} classes. If it is not, set landcover_scheme."
        findings.warn(Flag("cover-scheme-assumed", text))
    return [_raster_layer(group, scheme, findings) for (_, scheme), group in sorted(groups.items(), key=lambda g: g[0])]


def _raster_layer(group: list[TileSet], scheme: str, findings: Findings) -> CoverLayer:
    table = class_table(scheme)
    for overlap in overlaps(group):
        own, other = overlap.common()
        if len(own) and (share := ((own != other) & (own != 0) & (other != 0)).mean()) > 0.02:
            findings.warn(disagreement_flag(overlap, f"differ in {share:.0%} of their cells"), overlap.extent)
    tiles = [tile for each in group for tile in each.tiles]
    first = tiles[0]
    cell = math.sqrt(math.prod(first.cell))
    resolution = f"{cell:.3g} m, {table.name} classes"
    made_up = SAMPLE_TAG in first.facts["tags"]
    source = local_source(
        "land cover", [findings.use(tile.name, resolution).name for tile in tiles], resolution, made_up
    )
    transform = regrid(first.transform, 0, 0, math.ceil(4.9 / cell))
    extent = Extent.of([(tile.crs, tile.bounds) for tile in tiles])
    layer = raster_cover(source, first.crs, transform, tile_index(tiles, first.crs), extent, table)
    layer.made_up = made_up
    return layer
