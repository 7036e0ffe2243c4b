"""Saving the user's own speed map as the default for a code."""

from siteassess.codes.framework.design import Design
from siteassess.codes.registry import get_code
from siteassess.engine.choosing import map_key
from siteassess.errors import InputError
from siteassess.sources import saved_maps
from siteassess.sources.choice import LayerChoice
from siteassess.sources.layers import Layers


def _key(design: Design) -> str:
    code = get_code(str(design.code))
    if not code.speed_choices:
        raise InputError(f"{code.title} finds its speed from the region and return period, so no one map can stand in.")
    if design.edition not in code.editions and (design.edition or code.pick_edition):
        raise InputError(f"Give the edition that the map is for: {' or '.join(code.editions)}.")
    return map_key(code, design.edition or code.editions[0], design.importance_level)


def save_default(spec: str, crs: str | None, design: Design) -> str:
    """For the design's code, and for its edition and level where those have maps of their own. Returns which."""
    key = _key(design)
    maps = Layers(LayerChoice.checked({"speed_map": spec, "speed_map_crs": crs})).speed_maps()
    if not maps:
        raise InputError(f"Give a file of polygons or contours, not {spec!r}.")
    maps[0].save(key)
    return key


def remove_default(design: Design) -> str:
    key = _key(design)
    if not (path := saved_maps.find(key)):
        raise InputError(f"No speed map is saved for {key}.")
    path.unlink()
    return key
