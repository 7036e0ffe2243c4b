"""What a file's name hints at. Only whole words count, and a hint settles nothing that the content can."""

import re
from pathlib import Path

GROUND, SURFACE, COVER, BUILDINGS = "ground", "surface", "land cover", "buildings"
SHADE = "a shaded relief"
_KINDS = {
    GROUND: "dem dtm dgm mdt mnt elev elevation ground",
    SURFACE: "dsm srtm srtmgl glo copernicus aw",
    COVER: "cover landcover worldcover landuse nlcd corine clc lcdb lulc",
    BUILDINGS: "building buildings bldg bldgs footprint footprints outline outlines",
    SHADE: "hillshade hillshading shade shaded shading hs",
    "slopes": "slope slopes gradient",
    "aspects": "aspect",
    "heights above the ground": "chm canopy ndsm ndhm hag",
    "a mask or a quality layer": "mask edm flm wbm hem msk stk num qa quality error uncertainty confidence",
    "a derived layer": "intensity density curvature roughness tri tpi twi ndvi diff difference",
}
_KIND_OF = {word: kind for kind, text in _KINDS.items() for word in text.split()}
_FILLERS = {
    "m",
    "cm",
    "ft",
    "deg",
    "degrees",
    "pct",
    "percent",
    "v",
    "final",
    "clip",
    "clipped",
    "cog",
    "map",
    "relief",
}
DERIVED = set(_KINDS) - {GROUND, SURFACE, COVER, BUILDINGS}


def words(text: str) -> list[str]:
    """Split at punctuation, digits and capitals: "AucklandDSM_1m" gives auckland, dsm, m."""
    text = re.sub("(?i)land.?use", "Landuse", re.sub("nD(?=[SH]M)", "ND", text))
    found = [word.lower() for word in re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+", text)]
    return [word[-3:] if word not in _KIND_OF and word.endswith(("dsm", "dtm")) else word for word in found]


def kinds(text: str) -> list[str]:
    """Each kind of layer that a name or a description mentions, in order."""
    return [_KIND_OF[word] for word in words(text) if word in _KIND_OF]


def last_kind(name: str) -> str:
    """The kind that a name ends with: dem_slope.tif is slopes, but slope_point.tif says nothing."""
    telling = [word for word in words(Path(name).stem) if word not in _FILLERS]
    return _KIND_OF.get(telling[-1], "") if telling else ""


def year_in(*texts: str) -> int:
    """From the first text that has a year or a date; 0 if none does."""
    for text in texts:
        if found := re.search(r"(?<![\d.])(19[89]\d|20[0-4]\d)(?:[01]\d[0-3]\d)?(?!\d)", text):
            return int(found[1])
    return 0
