"""What EN 1991-1-4 declares of its pressures."""

from siteassess.codes.en1991.annex import RECOMMENDED
from siteassess.codes.framework.loading import FreeWalls, LoadCase, Loading
from siteassess.codes.framework.structure import Building, Wall
from siteassess.codes.framework.zoning import Pressures, WallPressures
from siteassess.codes.shared.en_pressures import building, free_walls
from siteassess.codes.shared.en_pressures.options import Options, WallOptions


def _say_recommended(case: LoadCase) -> None:
    text = "The pressure coefficients are EN's recommended values."
    national = case.annex not in ("", RECOMMENDED.name)
    if national:
        text += (
            " The National Annex sets only the speed here: check whether it changes Section 7, and override what it "
            "does."
        )
    case.say("annex-coefficients", text, check=national)


def _pressures(case: LoadCase[Building]) -> Pressures:
    _say_recommended(case)
    return building.pressures(case)


def _winds(case: LoadCase[Wall]) -> list[WallPressures]:
    _say_recommended(case)
    return free_walls.winds(case)


LOADING = Loading(
    options=Options,
    reference_height=building.reference_height,
    pressures=_pressures,
    by_height=("c_r", "c_o", "c_e", "c_eT"),
    symbols={"cpe": "c_pe", "cpi": "c_pi", "net": "c_p,net", "c_sc_d": "c_s c_d"},
    free_walls=FreeWalls(WallOptions, free_walls.reference_height, _winds),
)
