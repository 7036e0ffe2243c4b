"""What CP3 declares of its pressures. Its tables are not at hand, so those of IS 875-3 stand in."""

from siteassess.codes.framework.factor import DEFAULT
from siteassess.codes.framework.loading import LoadCase, Loading
from siteassess.codes.framework.structure import Building
from siteassess.codes.framework.zoning import Coefficient, Patch, Pressures
from siteassess.codes.shared.drags import Finish
from siteassess.codes.shared.is_pressures import building
from siteassess.codes.shared.is_pressures.zones import Names
from siteassess.codes.shared.openings import Opening, cpe_at_opening, opening_name, opening_roles

Case = LoadCase[Building]
_TABLES = Names("IS 875-3:1987 Table 4", "IS 875-3:1987 Table 5", "IS 875-3:1987 Table 6")
_DOMINANT = 0.75  # of the C_pe outside the opening [unverified]


class Options(Finish, Opening):
    """CP3 has no factors on its pressures."""


def _internal(case: Case, patches: list[Patch]) -> list[tuple[str, Coefficient]]:
    cases = [("Shut", Coefficient((-0.3, 0.2), "Appendix E", "a dominant opening is unlikely", DEFAULT))]
    if case.options.opening_ratio or case.options.opening_area or case.options.opening_offset:
        case.say("setting-ignored", "The opening's size and offset are not used: it is taken as dominant.", check=True)
    for role in opening_roles(case):
        case.say("unverified-table", "C_pi = 0.75 C_pe behind a dominant opening is unverified. Check Appendix E.")
        values = tuple(_DOMINANT * cpe for cpe in cpe_at_opening(patches, role))
        cases.append((opening_name(role), Coefficient(values, "Appendix E", f"{_DOMINANT} × the C_pe outside it")))
    return cases


def _pressures(case: Case) -> Pressures:
    case.say(
        "borrowed-tables",
        "CP3's own tables are not at hand. The coefficients are borrowed from IS 875-3, whose tables are believed to "
        "be CP3's Tables 7, 8 and 9. That is unverified: check them against your copy.",
        check=True,
    )
    case.say("dynamic-response", "The building is taken as static. No dynamic response is computed.")
    building.check_size_class(case, {"A": 0, "B": 0, "C": 50})
    return building.pressures(case, _TABLES, _internal, {}, size_class="A")


LOADING = Loading(
    options=Options,
    reference_height=building.reference_height,
    pressures=_pressures,
    by_height=("S1", "S2"),
    symbols={"cpe": "C_pe", "cpi": "C_pi"},
)
