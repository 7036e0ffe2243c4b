"""The library calls for loads."""

from collections.abc import Mapping, Sequence
from typing import Any

from siteassess.assessment import Assessment
from siteassess.codes.framework.structure import Building, Override, Wall, as_list
from siteassess.errors import InputError
from siteassess.loads import footprint
from siteassess.loads.result import Loads
from siteassess.parsing.units import parse_length, parse_number, parse_pitch

Length = float | str | None
Overrides = Sequence[Mapping[str, Any] | Override] | Mapping[str, Any] | None
LENGTHS = ("length", "width", "eave_height", "height", "parapet", "clearance", "return_length", "reference_height")


def _read(kind: type[Building] | type[Wall], assessment: Assessment, settings: dict[str, Any]) -> dict[str, Any]:
    """What was given, over any such structure that the assessment carries. Other names are the code's own options."""
    if not isinstance(assessment, Assessment):
        raise InputError("Loads need an Assessment, from assess, calculate or open_project.")
    saved = assessment.inputs.structure
    data = saved.model_dump(exclude_unset=True) if isinstance(saved, kind) else {}
    given = {name: value for name, value in settings.items() if value is not None}
    if given.get("roof") == "flat":
        data.pop("pitch", None)
    if {"length", "width", "orientation"} & set(given):
        data.pop("footprint", None)
    more = given.pop("options", {})
    if not isinstance(more, Mapping):
        raise InputError("options must be a dict of the code's own settings.")
    options = data.get("options", {}) | dict(more)
    for name, value in given.items():
        if name not in kind.model_fields:
            options[name] = value
        elif isinstance(value, str) and name in LENGTHS:
            data[name] = parse_length(value, name.replace("_", " ").capitalize())
        elif isinstance(value, str) and name == "pitch":
            data[name] = parse_pitch(value)
        elif name == "overrides":
            data[name] = [*data.get(name, []), *as_list(value)]
        elif name == "orientation":
            data[name] = parse_number(value, "Orientation")
        else:
            data[name] = value.strip().lower() if name == "roof" and isinstance(value, str) else value
    return data | {"options": options}


def building_loads(
    assessment: Assessment,
    length: Length = None,
    width: Length = None,
    eave_height: Length = None,
    roof: str | None = None,
    pitch: float | str | None = None,
    *,
    orientation: float | None = None,
    overrides: Overrides = None,
    **settings: Any,
) -> Loads:
    """Pressures and forces on an enclosed rectangular building. The site is worked out again at the code's height.

    Lengths are in metres, or text with a unit. With no `length` and `width`, they are fitted to the footprint under the
    site. `roof` is flat, monoslope, gable or hip, and `pitch` is in degrees. The front wall and any ridge run along
    `length`, and a monoslope rises from the front. docs/loads.md lists the further `settings`.
    """
    named = {"length": length, "width": width, "eave_height": eave_height, "roof": roof, "pitch": pitch}
    data = _read(Building, assessment, named | {"orientation": orientation, "overrides": overrides} | settings)
    if "length" not in data and "width" not in data:
        plan = footprint.fit(assessment.inputs, data.get("orientation"))
        data |= plan._asdict() | {"orientation": plan.footprint.bearing}
    return Loads(assessment, Building.checked(data, "Building"))


def wall_loads(
    assessment: Assessment,
    length: Length = None,
    height: Length = None,
    *,
    clearance: Length = None,
    solidity: float | None = None,
    return_length: Length = None,
    orientation: float | None = None,
    overrides: Overrides = None,
    **settings: Any,
) -> Loads:
    """Net pressures and forces on a free-standing wall, or on a sign whose panel is `clearance` above the ground."""
    named = {
        "length": length,
        "height": height,
        "clearance": clearance,
        "solidity": solidity,
        "return_length": return_length,
    }
    data = _read(Wall, assessment, named | {"orientation": orientation, "overrides": overrides} | settings)
    return Loads(assessment, Wall.checked(data, "Wall"))
