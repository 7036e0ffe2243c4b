"""Elevation models from the user's files: merging tiles, and stacking the rest."""

import math
from functools import partial

from siteassess.notes import Flag
from siteassess.parsing.units import FOOT
from siteassess.sources import cleaning
from siteassess.sources.dem import Dem
from siteassess.sources.extent import Extent
from siteassess.sources.findings import Findings
from siteassess.sources.local.agreement import Overlap, disagreement_flag, overlaps
from siteassess.sources.local.ground_files import DemSettings, GroundFiles, find_ground
from siteassess.sources.local.members import SAMPLE_TAG, local_source
from siteassess.sources.local.tiles import TileSet, tile_index

# m: zeros with no ground between them and this level are suspect, and above the second cannot be the sea.
_ABRUPT, _INLAND = 5.0, 100.0
_COMPARED = 8  # of the DEMs in a stack


def local_dems(specs: list[str], settings: DemSettings, findings: Findings, topped_up: bool = False) -> list[Dem]:
    """The DEMs in some files, folders or archives, best first. With `topped_up`, the open data will follow them."""
    grounds = [find_ground(spec, settings, findings) for spec in specs]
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


def _mosaics(ground: GroundFiles, findings: Findings) -> list[list[TileSet]]:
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


def _dem(group: list[TileSet], ground: GroundFiles, settings: DemSettings, findings: Findings) -> Dem:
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
