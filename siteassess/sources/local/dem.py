"""Elevation models from the user's files: which files are ground, and how they stack."""

import math
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from siteassess.notes import Flag
from siteassess.parsing.units import FOOT
from siteassess.sources import cleaning, roofs
from siteassess.sources.dem import Dem
from siteassess.sources.extent import Extent
from siteassess.sources.findings import Findings
from siteassess.sources.local import looks, naming
from siteassess.sources.local.agreement import Overlap, disagreement_flag, overlaps
from siteassess.sources.local.members import SAMPLE_TAG, find_members, local_source
from siteassess.sources.local.surveys.opening import Gridded, grid_surveys
from siteassess.sources.local.tiles import TileSet, rasters_and_others, tile_index, tile_sets

# m: zeros with no ground between them and this level are suspect, and above the second cannot be the sea.
_ABRUPT, _INLAND = 5.0, 100.0
_COMPARED = 8  # of the DEMs in a stack
_OVERRULE = " If these really are elevations, name the file alone and set dem_units."


@dataclass(frozen=True)
class DemSettings:
    unit: str | None = None
    surface_model: bool | None = None
    crs: str | None = None
    crs_setting: str = "dem_crs"
    for_roofs: bool = False  # surface models are wanted, to measure buildings on


@dataclass
class _Ground:
    """Sets that are elevations."""

    sets: list[TileSet]
    surface_models: set[TileSet] = field(default_factory=set)
    gridded: dict[TileSet, Gridded] = field(default_factory=dict)
    overlaps: list[Overlap] = field(default_factory=list)

    def rank(self, each: TileSet) -> tuple[bool, float, int]:
        """Bare earth, then the finest, then the newest. A survey's points are chosen, and worth more than cells."""
        size = self.gridded[each].spacing / 4 if each in self.gridded else each.cell
        like = next((other.cell for other in self.sets if abs(other.cell / size - 1) < 0.02), size)
        return each in self.surface_models, like, -each.year


def local_dems(specs: list[str], settings: DemSettings, findings: Findings, topped_up: bool = False) -> list[Dem]:
    """The DEMs in some files, folders or archives, best first. With `topped_up`, the open data will follow them."""
    grounds = [_find_ground(spec, settings, findings) for spec in specs]
    groups = [(ground, group) for ground in grounds for group in _mosaics(ground, findings)]
    stacked = list(
        overlaps([group[0] for _, group in groups[:_COMPARED]], partial(cleaning.to_metres, chosen_unit=settings.unit))
    )
    for position, (ground, group) in enumerate(groups, 1):
        for each in (each for each in group if each not in ground.gridded):
            _treat_zeros(each, ground.overlaps + stacked, findings, followed=topped_up or position < len(groups))
    if not settings.unit:
        _compare_units(stacked, findings)
    return [_dem(group, ground, settings, findings) for ground, group in groups]


def _find_ground(spec: str, settings: DemSettings, findings: Findings) -> _Ground:
    members, since = find_members(spec), len(findings.files)
    alone = len(members) == 1
    rasters, others = rasters_and_others(members, findings)
    ground, advice = _Ground([]), ""
    for each in tile_sets(rasters, settings.crs, settings.crs_setting, findings, alone):
        if looks.is_picture(each.first):
            each.pass_over(findings, "it is a picture, not an elevation model")
        elif not (alone and settings.unit) and (why := looks.not_ground(each.first, each.look)):
            each.pass_over(findings, why)
            advice = _OVERRULE
        else:
            cleaning.metres_per_unit(each.first, settings.unit)
            ground.sets.append(each)
    ground.surface_models = {each for each in ground.sets if _says_surface(each)}
    _compare(ground, settings, findings)
    if settings.for_roofs:
        _keep_surfaces(ground, findings)
    for each in [each for each in ground.sets if each not in ground.surface_models]:
        if not (alone and settings.unit) and (why := looks.doubt(each.first, each.look)):
            text = f"{each.name} may not be bare ground: {why}. Check the site's level and the sections."
            findings.warn(Flag("dem-doubtful", text, check=True), each.extent)
    if settings.for_roofs:
        for member in others:
            findings.pass_over(member.name, "a surface model must be a raster")
    elif others:
        ground.gridded = grid_surveys(others, settings.crs, findings, alone, ground.sets)
        ground.sets += ground.gridded
    if settings.surface_model is not None:
        ground.surface_models = set(ground.sets) if settings.surface_model else set()
    if not ground.sets:
        wanted = "a surface model" if settings.for_roofs else "an elevation model"
        raise findings.nothing_usable(spec, wanted, since, advice if alone else "")
    return ground


def _keep_surfaces(ground: _Ground, findings: Findings) -> None:
    """Of a surface model and the bare earth beside it, only the first shows roofs."""
    shown = ground.surface_models & set(ground.sets)
    for each in list(ground.sets):
        is_bare = each not in shown and any(each.extent.shared_with(other.extent) for other in shown)
        if is_bare or each.cell > roofs.COARSEST * 1.05:
            each.pass_over(findings, "it is bare earth" if is_bare else f"its {each.cell:.0f} m cells show no houses")
            ground.sets.remove(each)
    ground.surface_models = set(ground.sets)


def _says_surface(each: TileSet) -> bool:
    said = looks.said(each.first)
    return naming.SURFACE in naming.kinds(said) and "dtm" not in said.split()


def _compare(ground: _Ground, settings: DemSettings, findings: Findings) -> None:
    """Drop the companions that only the ground beside them shows up, and find unnamed surface models."""
    ground.sets.sort(key=ground.rank)
    ground.overlaps = list(overlaps(ground.sets, partial(cleaning.to_metres, chosen_unit=settings.unit)))
    for overlap in ground.overlaps:
        for way in overlap.both_ways():
            if way.one not in ground.sets or way.other not in ground.sets:
                break
            if why := _is_companion(way):
                way.one.pass_over(findings, why)
                ground.sets.remove(way.one)
    for way in (way for overlap in ground.overlaps for way in overlap.both_ways()):
        if way.other in ground.sets and way.other not in ground.surface_models and way.lies_over():
            ground.surface_models.add(way.one)


def _is_companion(overlap: Overlap) -> str:
    """Why the first of two overlapping rasters is not ground, if the second shows that."""
    one, other = overlap.one, overlap.other
    own, theirs = overlap.common()
    if not len(own) or overlap.correlation() > 0.9 or not overlap.disagreement() or overlap.zero_border():
        return ""
    if ((np.abs(own - theirs) < 0.1) & (own != 0)).mean() > 0.2:  # the same ground in part
        return ""
    fit, kind = overlap.derivation()
    in_range = -1.5 < one.look.low < 5 or (kind != "slopes" and one.look.high <= 255)
    if fit > 0.6 and in_range and fit > overlap.turned().derivation()[0]:
        return f"it is the {kind} of {other.name}"
    if overlap.lies_over():
        return ""
    if looks.doubt(one.first, one.look) and not looks.doubt(other.first, other.look):
        return f"it does not follow the ground in {other.name}, and {looks.doubt(one.first, one.look)}"
    if looks.says_ground(one.first) or overlap.correlation() > 0.5:
        return ""
    if one.first.facts["dtype"] == "uint8" != other.first.facts["dtype"]:
        return f"its values are single bytes, and do not follow the ground in {other.name}"
    if 0.5 < one.extent.size / other.extent.size < 2 and one.year == other.year:  # not a survey of its own
        if own.std() < 1e-3 < theirs.std() and theirs.min() >= min(own.min(), 3):
            return f"it holds one value where {other.name} has relief"
        if one.look.schemes() and own.std() > 0 and other.look.codes is None:
            return f"its values are classes, and do not follow the ground in {other.name}"
        if own.min() < 3 <= theirs.min():
            return f"it starts from 0, and does not follow the ground in {other.name}"
    return ""


def _mosaics(ground: _Ground, findings: Findings) -> list[list[TileSet]]:
    """Sets of one kind and cell size make one DEM if they agree. Else they stack, so that no seam is a step."""
    ground.sets.sort(key=ground.rank)
    apart = set()
    for overlap in ground.overlaps:
        pair = overlap.one, overlap.other
        if not all(each in ground.sets for each in pair) or ground.rank(pair[0])[:2] != ground.rank(pair[1])[:2]:
            continue
        if bordered := next((way for way in overlap.both_ways() if way.zero_border()), None):
            text = (
                f"{bordered.one.name} has zeros where it overlaps land in {bordered.other.name}, which is used there."
            )
            findings.warn(Flag("tiles-disagree", text), overlap.extent)
        elif difference := overlap.disagreement():
            apart.add(frozenset(pair))
            findings.warn(disagreement_flag(overlap, f"differ by {difference:.0f} m"), overlap.extent)
    groups: list[list[TileSet]] = []
    for each in ground.sets:
        for group in groups:
            alike = ground.rank(group[0])[:2] == ground.rank(each)[:2] and not {each, group[0]} & set(ground.gridded)
            if alike and not any(frozenset((each, other)) in apart for other in group):
                group.append(each)
                break
        else:
            groups.append([each])
    return groups


def _treat_zeros(each: TileSet, compared: list[Overlap], findings: Findings, followed: bool) -> None:
    """Zeros may be an untagged border. If there is a next DEM, it shows what is really there."""
    own = [way for overlap in compared for way in overlap.both_ways() if way.one is each]
    abrupt = each.look.brink > _ABRUPT
    void = each.look.fringe or each.look.brink > _INLAND
    void |= followed and (abrupt or any(way.zeros_on_high_ground() for way in own))
    if void:
        for tile in each.tiles:
            tile.facts["zero_is_void"] = True
    text = f"{each.name} drops straight to 0 from high ground. Its zeros are taken as "
    text += "having no data." if void else "the sea. If they are a border, tag them as no data, or add a wider DEM."
    said = any(way.zero_border() for way in own) and not void
    findings.warn(Flag("dem-zeros", text, (void or abrupt) and not said, check=not void), each.extent)


def _compare_units(stacked: list[Overlap], findings: Findings) -> None:
    for overlap in stacked:
        for way in overlap.both_ways() if overlap.correlation() > 0.9 else ():
            own, other = way.common()
            if other.std() > 1 and abs(own.std() / other.std() * FOOT - 1) < 0.2:
                text = (
                    f"The relief in {way.one.name} is {own.std() / other.std():.1f} times that in {way.other.name}, as "
                    "if it were in feet. It is taken as metres; if it is feet, state the unit in the file."
                )
                findings.warn(Flag("dem-units", text, check=True), way.one.extent)


def _dem(group: list[TileSet], ground: _Ground, settings: DemSettings, findings: Findings) -> Dem:
    tiles = [tile for each in group for tile in each.tiles]
    first = min(tiles, key=lambda tile: (tile.crs != tiles[0].crs, abs(tile.transform.a)))  # the finest columns
    cell = math.sqrt(math.prod(first.cell))
    surface_model = group[0] in ground.surface_models
    if gridded := ground.gridded.get(group[0]):
        files, resolution = [findings.use(*file) for file in gridded.files], gridded.resolution
    else:
        resolution = f"{cell:.3g} m"
        how = f"{resolution} elevations" + (", with trees and roofs" if surface_model else "")
        files = [findings.use(tile.name, how) for tile in (first, *(tile for tile in tiles if tile is not first))]
    made_up = SAMPLE_TAG in first.facts["tags"]
    return Dem(
        local_source(findings.role, [file.name for file in files], resolution, made_up),
        first.crs,
        first.transform,
        cell,
        tile_index(tiles, first.crs),
        Extent.of([(tile.crs, tile.bounds) for tile in tiles]),
        surface_model,
        settings.unit,
        flags=cleaning.unit_flags(first, settings.unit) + (gridded.flags() if gridded else []),
        made_up=made_up,
        files=files,
    )
