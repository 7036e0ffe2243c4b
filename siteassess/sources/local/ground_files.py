"""Which of the user's files are elevations."""

from dataclasses import dataclass, field
from functools import partial

import numpy as np

from siteassess.notes import Flag
from siteassess.sources import cleaning, roofs
from siteassess.sources.findings import Findings
from siteassess.sources.local import looks, naming
from siteassess.sources.local.agreement import Overlap, overlaps
from siteassess.sources.local.members import find_members
from siteassess.sources.local.surveys.opening import Gridded, grid_surveys
from siteassess.sources.local.tiles import TileSet, rasters_and_others, tile_sets

_OVERRULE = " If these really are elevations, name the file alone and set dem_units."


@dataclass(frozen=True)
class DemSettings:
    unit: str | None = None
    surface_model: bool | None = None
    crs: str | None = None
    crs_setting: str = "dem_crs"
    for_roofs: bool = False  # surface models are wanted, to measure buildings on


@dataclass
class GroundFiles:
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


def find_ground(spec: str, settings: DemSettings, findings: Findings) -> GroundFiles:
    members, since = find_members(spec), len(findings.files)
    alone = len(members) == 1
    vouched_for = alone and bool(settings.unit)
    rasters, others = rasters_and_others(members, findings)
    ground, advice = GroundFiles([]), ""
    for each in tile_sets(rasters, settings.crs, settings.crs_setting, findings, alone):
        if looks.is_picture(each.first):
            each.pass_over(findings, "it is a picture, not an elevation model")
        elif not vouched_for and (why := looks.not_ground(each.first, each.look)):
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
        if not vouched_for and (why := looks.doubt(each.first, each.look)):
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


def _keep_surfaces(ground: GroundFiles, findings: Findings) -> None:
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


def _compare(ground: GroundFiles, settings: DemSettings, findings: Findings) -> None:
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
    ground.overlaps = [each for each in ground.overlaps if each.one in ground.sets and each.other in ground.sets]
    for way in (way for overlap in ground.overlaps for way in overlap.both_ways()):
        if way.other not in ground.surface_models and way.lies_over():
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
    if (doubt := looks.doubt(one.first, one.look)) and not looks.doubt(other.first, other.look):
        return f"it does not follow the ground in {other.name}, and {doubt}"
    if looks.says_ground(one.first) or overlap.correlation() > 0.5:
        return ""
    if one.first.facts["dtype"] == "uint8" != other.first.facts["dtype"]:
        return f"its values are single bytes, and do not follow the ground in {other.name}"
    if 0.5 < one.extent.size / other.extent.size < 2 and one.year == other.year:  # not a survey of its own
        if own.std() < 1e-3 < theirs.std() and theirs.min() >= min(own.min(), 3):
            return f"it holds one value where {other.name} has relief"
        if one.look.schemes and own.std() > 0 and other.look.codes is None:
            return f"its values are classes, and do not follow the ground in {other.name}"
        if own.min() < 3 <= theirs.min():
            return f"it starts from 0, and does not follow the ground in {other.name}"
    return ""
