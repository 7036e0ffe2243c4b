"""A structure and its values in words."""

import re
from collections.abc import Iterable

from siteassess.codes.framework.structure import FACES, Building
from siteassess.loads import Loads
from siteassess.loads.pressures import SECOND
from siteassess.loads.records import WindLoads
from siteassess.parsing.units import LENGTHS, Units
from siteassess.wording import setting_label

SIGNS = "A positive pressure acts towards a surface. Net is external less internal. Working is in SI."


def noun(loads: Loads) -> str:
    if isinstance(loads.structure, Building):
        return "building"
    return "sign or hoarding" if loads.structure.clearance else "free-standing wall"


def structure(loads: Loads, units: Units) -> str:
    given, show = loads.structure, units.show_length
    if isinstance(given, Building):
        roof = "Flat roof" if given.roof == "flat" else f"{given.roof.capitalize()} roof at {round(given.pitch, 2):g}°"
        parts = [
            roof,
            f"{show(given.length)} long",
            f"{show(given.width)} wide",
            f"{show(given.eave_height)} to the eaves",
        ]
        if given.parapet:
            parts.append(f"with a parapet of {show(given.parapet)}")
    else:
        parts = [noun(loads).capitalize(), f"{show(given.length)} long", f"{show(given.height)} high"]
        if given.solidity < 1:
            parts.append(f"{given.solidity:.0%} solid")
        if given.return_length:
            parts.append(f"with returns of {show(given.return_length)}")
    if given.clearance:
        parts.append(f"{show(given.clearance)} clear of the ground")
    return f"{', '.join(parts)}. The front faces {loads.orientation:g}°."


def reference_height(loads: Loads, units: Units) -> str:
    h = loads.reference_height
    return f"{units.show_length(h.value)}: {h.working} ({h.clause})"


def options(loads: Loads) -> str:
    parts = []
    for name, value in loads.structure.options.items():
        value = f"{value:g}" if isinstance(value, float) else value
        shown = ", ".join(map(str, value)) if isinstance(value, list | tuple) else value
        parts.append(f"{setting_label(name)}: {shown}")
    return "; ".join(parts)


def onto(each: WindLoads) -> str:
    return "oblique" if each.theta_deg % 90 else f"onto the {FACES[each.theta_deg // 90]}"


def wind(each: WindLoads) -> str:
    return f"Wind {each.theta_deg}°, {onto(each)}, from {each.bearing_deg:g}°"


def where(text: str, units: Units) -> str:
    """A zone's description, which gives its lengths in metres, in the user's unit."""
    if units.length == "m":
        return text
    scaled = re.sub(r"\d+\.\d\d", lambda found: f"{round(float(found[0]) / LENGTHS[units.length], 1):g}", text)
    return re.sub(r"(?<=\d) m\b", f" {units.length}", scaled)


def symbol(loads: Loads, name: str) -> str:
    symbols = loads.loading.symbols
    if name in ("cpe", SECOND):
        return symbols["cpe" if isinstance(loads.structure, Building) else "net"]
    return symbols.get(name, name)


def coefficients(values: Iterable[float], between: str = ", ") -> str:
    return between.join(f"{round(value, 2) + 0.0:+.2f}" for value in values).replace("+0.00", "0.00")
