"""What AS/NZS 1170.2 declares of its pressures."""

from siteassess.codes.asnzs1170.pressures import building, free_walls
from siteassess.codes.asnzs1170.pressures.options import Options, WallOptions
from siteassess.codes.framework.loading import FreeWalls, Loading

LOADING = Loading(
    options=Options,
    reference_height=building.reference_height,
    pressures=building.pressures,
    by_height=("M_zcat", "M_s", "M_h", "M_t"),
    symbols={"cpe": "C_pe", "cpi": "C_pi", "net": "C_pn"},
    combinations=building.torsion,
    free_walls=FreeWalls(WallOptions, free_walls.reference_height, free_walls.winds),
)
