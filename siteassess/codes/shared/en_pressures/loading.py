"""What a code that uses EN's tables declares of its pressures."""

from collections.abc import Callable

from siteassess.codes.framework.loading import FreeWalls, LoadCase, Loading
from siteassess.codes.framework.structure import Building, Wall
from siteassess.codes.framework.zoning import Coefficient, Pressures, WallPressures
from siteassess.codes.shared.en_pressures import building, free_walls
from siteassess.codes.shared.en_pressures.options import Options, WallOptions


def en_loading(
    say_basis: Callable[[LoadCase], None],
    by_height: tuple[str, ...],
    more_inside: tuple[tuple[str, Coefficient], ...] = (),
) -> Loading:
    """`say_basis` tells how the tables stand under that code, and `more_inside` are its own cases of c_pi."""

    def pressures(case: LoadCase[Building]) -> Pressures:
        say_basis(case)
        return building.pressures(case, more_inside)

    def winds(case: LoadCase[Wall]) -> list[WallPressures]:
        say_basis(case)
        return free_walls.winds(case)

    return Loading(
        options=Options,
        reference_height=building.reference_height,
        pressures=pressures,
        by_height=by_height,
        symbols={"cpe": "c_pe", "cpi": "c_pi", "net": "c_p,net", "c_sc_d": "c_s c_d"},
        free_walls=FreeWalls(WallOptions, free_walls.reference_height, winds),
    )
