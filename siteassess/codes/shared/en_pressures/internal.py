"""Clause 7.2.9: internal pressure."""

from siteassess.codes.framework.factor import DEFAULT
from siteassess.codes.framework.loading import LoadCase
from siteassess.codes.framework.structure import Building
from siteassess.codes.framework.zoning import Coefficient, Patch
from siteassess.codes.shared.lookup import linear
from siteassess.codes.shared.openings import cpe_at_opening, opening_name, opening_roles

Case = LoadCase[Building]
_DOMINANT = 2.0  # times all the other openings


def dominant_share(ratio: float) -> float:
    """c_pi over the c_pe at a dominant face's openings."""
    return linear(min(ratio, 3), {2: 0.75, 3: 0.90})


def evenly_open(mu: float, h_over_d: float) -> float:
    """c_pi, Figure 7.13. mu is the share of the openings that lie where c_pe is not positive."""
    low = min(max(0.726 - 1.14 * mu, -0.3), 0.35)
    tall = min(max(0.802 - 1.371 * mu, -0.5), 0.35)
    return linear(h_over_d, {0.25: low, 1.0: tall})


def _dominant(patches: list[Patch], role: str, ratio: float, offset: float = 0.0) -> Coefficient:
    share, outside = dominant_share(ratio), cpe_at_opening(patches, role, offset)
    working = f"{share:.3f} × c_pe of {', '.join(f'{cpe:.3f}' for cpe in outside)}"
    return Coefficient(tuple(share * cpe for cpe in outside), "7.2.9(5)", working)


def _shut(case: Case, patches: list[Patch]) -> Coefficient:
    if not case.options.permeable:
        return Coefficient((-0.3, 0.2), "7.2.9(6), Note 2", "the spread of openings is not known", DEFAULT)
    areas = {face: case.structure.wall_area(face) for face in case.options.permeable}
    total = sum(areas.values())
    for face, area in areas.items():
        if area >= _DOMINANT * (total - area):
            return _dominant(patches, case.role(face), area / max(total - area, 1e-9))
    mu, ratio = 1 - areas.get(case.windward_face, 0) / total, case.h / case.d
    return Coefficient((evenly_open(mu, ratio),), "Figure 7.13", f"μ = {mu:.2f} by wall area, h/d = {ratio:.2f}")


def internal(case: Case, patches: list[Patch]) -> list[tuple[str, Coefficient]]:
    options = case.options
    roles = opening_roles(case)
    if options.permeable == []:
        case.say("setting-ignored", "permeable is not used: there is no rule for a sealed building.", check=True)
    if roles and options.ratio < _DOMINANT:
        case.say(
            "setting-ignored", "The opening is not used: it is dominant only from an opening_ratio of 2.", check=True
        )
        roles = []
    elif not roles:
        text = (
            "No dominant opening is taken. A door that would be one if it stood open must be checked as an accidental "
            "case (7.2.9(3)). Set opening to include that."
        )
        case.say("no-opening", text)
    opened = [(opening_name(role), _dominant(patches, role, options.ratio, options.opening_offset)) for role in roles]
    return [("Shut", _shut(case, patches)), *opened]
