"""What the user can say of a building's openings and surfaces, and the external pressure at an opening."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from siteassess.codes.framework.loading import LoadCase
from siteassess.codes.framework.structure import FACES, ONE_OR_MORE, Area, Building
from siteassess.codes.framework.zoning import Patch
from siteassess.errors import InputError
from siteassess.validated import Model


class Opening(Model):
    """A door or window may also be shut, so the cases without it always stand as well."""

    opening: Literal["none", "front", "right", "back", "left", "any", "roof"] = Field(
        "none", description="Where a dominant opening is, or could form; any is each wall in turn"
    )
    opening_area: Area | None = Field(None, description="Its area, m2")
    opening_ratio: float | None = Field(
        None, gt=0, description="Its area over all other openings and leaks. Default: wholly dominant"
    )
    opening_offset: float = Field(
        0.0, ge=0, description="From the nearer corner of its wall, m. Default: at the corner"
    )

    @model_validator(mode="after")
    def _has_a_place(self) -> Self:
        if self.opening == "none" and (self.opening_area or self.opening_ratio or self.opening_offset):
            raise ValueError("say where the opening is: front, right, back, left, any or roof")
        return self

    @property
    def ratio(self) -> float:
        return self.opening_ratio or math.inf

    @property
    def ratio_text(self) -> str:
        return f"ratio {self.opening_ratio:g}" if self.opening_ratio else "wholly dominant"


class Permeable(Model):
    permeable: Annotated[list[Literal["front", "right", "back", "left"]], ONE_OR_MORE] | None = Field(
        None, description="The walls that leak: all, none, or a list of front, right, back and left. Default: unknown"
    )

    @field_validator("permeable", mode="before")
    @classmethod
    def _all_or_none(cls, value: Any) -> Any:
        return {"all": list(FACES), "none": []}.get(value, value) if isinstance(value, str) else value


def opening_roles(case: LoadCase[Building]) -> list[str]:
    """What the surface with the opening can be to this wind."""
    options, building = case.options, case.structure
    if options.opening == "none":
        return []
    if options.opening == "roof":
        roles, area, half = ["roof"], building.length * building.width, 0.0
    elif options.opening == "any":
        roles, area, half = (
            ["windward", "side", "leeward"],
            max(map(building.wall_area, FACES)),
            building.least_side / 2,
        )
    else:
        roles, area = [case.role(options.opening)], building.wall_area(options.opening)
        half = (building.length if options.opening in ("front", "back") else building.width) / 2
    if (options.opening_area or 0) > area:
        raise InputError(f"opening_area is {options.opening_area:g} m², but its surface has only {area:.1f} m².")
    if options.opening_offset > half:
        raise InputError(f"opening_offset is from the nearer corner of a wall, so it is at most {half:g} m here.")
    return roles


def least_wall_area(case: LoadCase[Building]) -> float:
    """Of the opening's wall, or of the smallest where it names none."""
    opening = case.options.opening
    return min(map(case.structure.wall_area, [opening] if opening in FACES else FACES))


def cpe_at_opening(patches: list[Patch], role: str, offset: float = 0.0) -> tuple[float, ...]:
    """The lowest and highest of the zones that it could be in. On a side wall, the nearer corner is taken as upwind."""
    if role == "roof":
        values = [value for patch in patches if patch.region.surface == "roof" for value in patch.cpe.values]
        return (min(values), max(values)) if max(values) > 0 else (min(values),)
    on_wall = [patch for patch in patches if role in patch.region.planes]
    here = next(patch for patch in on_wall if role != "side" or offset < patch.region.along[1])
    return here.cpe.values


def opening_name(role: str) -> str:
    return "Opening in the roof" if role == "roof" else f"Opening in {'a' if role == 'side' else 'the'} {role} wall"
