"""What SANS 10160-3 declares of its pressures. Its Section 8 is not at hand, so EN's tables stand in."""

from siteassess.codes.framework.loading import FreeWalls, LoadCase, Loading
from siteassess.codes.framework.structure import Building, Wall
from siteassess.codes.framework.zoning import Coefficient, Pressures, WallPressures
from siteassess.codes.shared.en_pressures import building, free_walls
from siteassess.codes.shared.en_pressures.options import Options, WallOptions

_NO_HELP = ("No help from inside", Coefficient((0.0,), "SANS 8.3.9.1", "for where internal pressure would help"))


def _say_borrowed(case: LoadCase) -> None:
    case.say(
        "borrowed-tables",
        "Section 8 of SANS 10160-3 is not at hand, so the coefficients and their clause numbers are those of EN "
        "1991-1-4. Two South African programs have the same c_pe,10 for walls, and for monopitch and duopitch roofs "
        "of 5° to "
        "45°. The rest is unverified: check it against your copy.",
        check=True,
    )


def _pressures(case: LoadCase[Building]) -> Pressures:
    _say_borrowed(case)
    return building.pressures(case, (_NO_HELP,))


def _winds(case: LoadCase[Wall]) -> list[WallPressures]:
    _say_borrowed(case)
    return free_walls.winds(case)


LOADING = Loading(
    options=Options,
    reference_height=building.reference_height,
    pressures=_pressures,
    by_height=("c_r", "c_o"),
    symbols={"cpe": "c_pe", "cpi": "c_pi", "net": "c_p,net", "c_sc_d": "c_s c_d"},
    free_walls=FreeWalls(WallOptions, free_walls.reference_height, _winds),
)
