"""Clause 5.3: internal pressure."""

from typing import NamedTuple

from siteassess.codes.asnzs1170.pressures import clauses, local
from siteassess.codes.framework.factor import DEFAULT
from siteassess.codes.framework.loading import LoadCase
from siteassess.codes.framework.structure import Building
from siteassess.codes.framework.zoning import Coefficient, Patch, step
from siteassess.codes.shared.openings import cpe_at_opening, opening_name, opening_roles
from siteassess.records import Step

Case = LoadCase[Building]
_WALLS = ("windward", "side", "leeward")


class Internal(NamedTuple):
    name: str
    cpi: Step
    K_v: Step


def internal(case: Case, patches: list[Patch]) -> list[Internal]:
    options = case.options
    breached = _may_be_breached(case)
    roles = opening_roles(case)
    cases = [] if breached else [_leaking(case, patches)]
    ratio = max(options.ratio, 2) if breached else options.ratio
    cases += [(opening_name(role), _opening(case, patches, role, ratio)) for role in roles]
    if breached and options.opening != "any":
        cases += [(f"Breach of the {role} wall", _breach(patches, role, ratio)) for role in _WALLS]
    if not roles and not breached:
        case.say(
            "no-opening",
            "No dominant opening is taken. Doors and windows count as open unless they are shown to resist the wind "
            "(Clause 5.3.2.2); one on the windward wall would give C_pi = "
            f"{max(cpe_at_opening(patches, 'windward')):+.1f}. Set opening to include that.",
            check=True,
        )
    K_v = _volume_factor(case, ratio)
    plain = step(1.0, "5.3.4", "no dominant wall opening")
    return [Internal(name, cpi, K_v if name.startswith("Opening") else plain) for name, cpi in case.internal(cases)]


def _may_be_breached(case: Case) -> bool:
    """Clause 5.3.1.3."""
    region = case.level(case.h).region
    if case.design.limit_state != "ultimate" or region not in ("C", "D", ""):
        if case.options.debris_resistant:
            case.say(
                "setting-ignored", "debris_resistant is not used: it is for ultimate loads in regions C and D.", True
            )
        return False
    if case.options.debris_resistant:
        return False
    if not region:
        text = (
            "No region is known, so the internal pressure of Clause 5.3.1.3 is left out. In region C or D, give the "
            "region."
        )
        case.say("cyclonic-openings", text, check=True)
        return False
    case.say(
        "cyclonic-openings",
        f"In region {region}, debris is taken to breach any wall (Clause 5.3.1.3). That holds below 25 m, and is "
        "applied to the whole building. Set debris_resistant if the envelope resists it or is vented.",
    )
    if case.options.permeable is not None:
        case.say("setting-ignored", "permeable is not used: Clause 5.3.1.3 rules out Table 5.1(A) here.", check=True)
    return True


def _leaking(case: Case, patches: list[Patch]) -> tuple[str, Coefficient]:
    """Table 5.1(A)."""
    table = "Table 5.1(A)"
    if case.options.permeable is None:
        return "Shut", Coefficient(
            (-0.3, 0.2), table, "permeability not given: the range for two or more leaking walls", DEFAULT
        )
    walls = set(case.options.permeable)
    if not walls:
        return "Shut", Coefficient((-0.2, 0.0), table, "sealed")
    if len(walls) == 4:
        return "Shut", Coefficient((-0.3, 0.0), table, "all walls permeable")
    if case.windward_face not in walls:
        return "Shut", Coefficient((-0.3,), table, "windward wall impermeable")
    if len(walls) == 1:
        return "Shut", Coefficient(
            cpe_at_opening(patches, "windward"), table, "only the windward wall permeable: its C_pe"
        )
    return "Shut", Coefficient((-0.1, 0.2), table, "two or three walls permeable, the windward among them")


def _opening(case: Case, patches: list[Patch], role: str, ratio: float) -> Coefficient:
    """Table 5.1(B)."""
    area, offset = case.options.opening_area, case.options.opening_offset
    K_a = clauses.area_factor(role, area, case.h) if area else 1.0
    K_l = local.at_opening(case, role, area, offset) if area else 1.0
    if not area:
        text = (
            "opening_area is not given, so K_a, K_l and K_v are 1.0 at the opening. A small one can take K_l of 1.5 "
            "or more."
        )
        case.say("opening-size", text, check=True)
    values: list[float] = []
    outside = cpe_at_opening(patches, role, offset)
    for cpe in outside:
        on_it = max(K_l * cpe, -3.0) if cpe < 0 or role == "windward" else cpe
        values += clauses.with_opening(role == "windward", ratio, K_a * on_it)
    size = f"ratio {ratio:g}" if ratio < 6 else "ratio 6 or more"
    working = (
        f"{size}; at the opening K_a = {K_a:.3f}, K_l = {K_l:g}, C_pe = {', '.join(f'{cpe:.2f}' for cpe in outside)}"
    )
    return Coefficient((min(values), max(values)), "Table 5.1(B)", working)


def _breach(patches: list[Patch], role: str, ratio: float) -> Coefficient:
    outside = cpe_at_opening(patches, role)
    values = [value for cpe in outside for value in clauses.with_opening(role == "windward", ratio, cpe)]
    size = f"ratio {ratio:g}" if ratio < 6 else "ratio 6 or more"
    return Coefficient(tuple(values), "5.3.1.3, Table 5.1(B)", f"{size}; C_pe = {outside[0]:.2f}", DEFAULT)


def _volume_factor(case: Case, ratio: float) -> Step:
    area, volume = case.options.opening_area, case.structure.volume
    if not area or ratio < 6 or case.options.opening == "roof":
        return step(1.0, "5.3.4", "only for a wall opening of known area, at a ratio of 6 or more")
    working = f"A = {area:g} m², Vol = {volume:.0f} m³, with the whole building as one space"
    return step(clauses.volume_factor(area, volume), "5.3.4", working)
