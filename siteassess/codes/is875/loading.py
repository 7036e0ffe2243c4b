"""IS 875 (Part 3): the design pressure, internal pressure, and what it declares of them."""

from pydantic import Field

from siteassess.codes.framework.factor import DEFAULT, USER
from siteassess.codes.framework.loading import LoadCase, Loading
from siteassess.codes.framework.structure import Area, Building
from siteassess.codes.framework.zoning import Coefficient, Patch, Pressures, Terms, product, step
from siteassess.codes.shared.drags import Finish
from siteassess.codes.shared.is_pressures import building
from siteassess.codes.shared.is_pressures.zones import Names
from siteassess.codes.shared.lookup import linear
from siteassess.codes.shared.openings import Opening, least_wall_area, opening_roles

Case = LoadCase[Building]
_TABLES = {
    "2015": Names("IS 875-3 Table 5", "IS 875-3 Table 6", "IS 875-3 Table 7"),
    "1987": Names("IS 875-3 Table 4", "IS 875-3 Table 5", "IS 875-3 Table 6"),
}
_AREA: dict[float, float] = {10: 1.0, 25: 0.9, 100: 0.8}  # K_a by tributary area, m2
_LEAST = 0.7  # p_d over p_z


class Options(Finish, Opening):
    openings_percent: float | None = Field(None, ge=0, le=100, description="Of the wall area. Default: up to 5")
    cyclone_region: bool = Field(True, description="2015: K_d is 1.0 there, and 0.9 elsewhere")
    tributary_area: Area | None = Field(None, description="2015: of the member being designed, m2. Default: K_a = 1")
    combined: bool = Field(False, description="2015: roof, walls and interior load a frame together, so K_c = 0.9")


def _reductions(case: Case) -> Terms:
    """Clause 7.2: p_d = K_d K_a K_c p_z, and at least 0.7 p_z."""
    options, area = case.options, case.options.tributary_area
    if case.design.edition == "1987":
        if given := sorted({"cyclone_region", "tributary_area", "combined"} & options.model_fields_set):
            case.say(
                "setting-ignored",
                f"The 1987 edition has no K_d, K_a or K_c, so it does not use {' or '.join(given)}.",
                check=True,
            )
        return {}
    if "cyclone_region" not in options.model_fields_set:
        case.say("no-reduction", "K_d is 1.0, as in a cyclone region. Elsewhere, set cyclone_region to false for 0.9.")
    if not options.cyclone_region and case.design.options.get("cyclone_importance", "other") != "other":
        case.say(
            "setting-conflict", "K_d is 0.9, as outside cyclone regions, but the site has the k4 of one.", check=True
        )
    if options.combined:
        case.say("unverified-table", "Where K_c = 0.9 applies is unverified. Check Clause 7.3.3.13.")
    factors = {
        "K_d": step(1.0, "7.2.1", "cyclone region", DEFAULT)
        if options.cyclone_region
        else step(0.9, "7.2.1", "no cyclones", USER),
        "K_a": step(linear(area, _AREA), "7.2.2", f"A = {area:g} m²")
        if area
        else step(1.0, "7.2.2", "no tributary area given", DEFAULT),
        "K_c": step(0.9, "7.3.3.13", "combined", USER)
        if options.combined
        else step(1.0, "7.3.3.13", "not combined", DEFAULT),
    }
    if product(factors) < _LEAST:
        factors["floor"] = step(_LEAST / product(factors), "7.2", "so that p_d = 0.7 p_z")
    return factors


def _openings_percent(case: Case) -> float | None:
    """The greater of that given, and a dominant opening's share of its own wall."""
    options = case.options
    if options.opening_ratio or options.opening_offset:
        case.say(
            "setting-ignored",
            "opening_ratio and opening_offset are not used: C_pi goes by the share of wall that is open.",
            check=True,
        )
    if not opening_roles(case):
        return options.openings_percent
    share = 100 * options.opening_area / least_wall_area(case) if options.opening_area else 100
    return max(share, options.openings_percent or 0)


def _internal(case: Case, _patches: list[Patch]) -> list[tuple[str, Coefficient]]:
    percent = _openings_percent(case)
    if percent is None:
        text = (
            "Openings are taken as at most 5% of the wall area, so C_pi = ±0.2. More gives ±0.5, and over 20% ±0.7: "
            "set openings_percent."
        )
        case.say("no-opening", text, check=True)
        return [("Shut", Coefficient((-0.2, 0.2), "7.3.2", "openings up to 5%", DEFAULT))]
    size, band = next(
        (size, band)
        for limit, size, band in ((5, 0.2, "up to 5%"), (20, 0.5, "5% to 20%"), (101, 0.7, "over 20%"))
        if percent <= limit
    )
    return [("Openings", Coefficient((-size, size), "7.3.2", f"openings {band}"))]


def _pressures(case: Case) -> Pressures:
    edition = str(case.design.edition)
    slender = case.structure.top > min(50, 5 * case.structure.least_side)
    text = (
        "No dynamic response is computed. A building over 5 times as tall as wide, or below 1 Hz, needs the gust "
        "factor method."
    )
    case.say("dynamic-response", text, check=slender)
    if edition == "2015":
        return building.pressures(case, _TABLES[edition], _internal, _reductions(case))
    building.check_size_class(case, {"A": 0, "B": 20, "C": 50})
    return building.pressures(case, _TABLES[edition], _internal, _reductions(case), size_class="A")


LOADING = Loading(
    options=Options,
    reference_height=building.reference_height,
    pressures=_pressures,
    by_height=("k2", "k3"),
    symbols={"cpe": "C_pe", "cpi": "C_pi"},
)
