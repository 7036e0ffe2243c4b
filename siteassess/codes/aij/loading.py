"""AIJ: W = q_H C G A, with the user's coefficients and gust effect factor, as its tables are not at hand."""

from typing import Annotated, Any

from pydantic import Field

from siteassess.codes.framework.factor import USER
from siteassess.codes.framework.loading import LoadCase, Loading, on_the_ground
from siteassess.codes.framework.structure import ONE_OR_MORE, Building
from siteassess.codes.framework.zoning import (
    CROSSWIND,
    DOWNWIND,
    LEEWARD,
    ROOF,
    SIDE,
    UPWIND,
    WALLS,
    WINDWARD,
    Coefficient,
    Pressures,
    Region,
    step,
)
from siteassess.codes.shared.drags import parapets_from_walls
from siteassess.errors import InputError
from siteassess.records import Step
from siteassess.validated import Model

Case = LoadCase[Building]
_Values = Annotated[list[Annotated[float, Field(ge=-10, le=10)]], ONE_OR_MORE, Field(min_length=1, max_length=2)] | None
_ZONES = (
    ("W", "Windward wall", WINDWARD, "cpe_windward"),
    ("L", "Leeward wall", LEEWARD, "cpe_leeward"),
    ("S", "Side walls", SIDE, "cpe_side"),
    ("R", "Flat roof, or slopes along the wind", CROSSWIND, "cpe_roof"),
    ("U", "Upwind slope", UPWIND, "cpe_upwind"),
    ("D", "Downwind slope", DOWNWIND, "cpe_downwind"),
)


def _given(description: str) -> Any:
    return Field(None, description=f"{description}: one value, or two load cases")


class Options(Model):
    G: float | None = Field(None, ge=1, le=6, description="Gust effect factor. q_H is a mean pressure, so it is needed")
    cpe_windward: _Values = _given("Windward wall")
    cpe_leeward: _Values = _given("Leeward wall")
    cpe_side: _Values = _given("Side walls")
    cpe_roof: _Values = _given("A flat roof, or slopes along the wind")
    cpe_upwind: _Values = _given("The upwind slope of a pitched roof")
    cpe_downwind: _Values = _given("Its downwind slope")
    cpi: _Values = _given("Internal")
    peak_wall: _Values = _given("Net peak coefficient of wall cladding")
    peak_roof: _Values = _given("Net peak coefficient of roof cladding")


def _reference_height(building: Building) -> Step:
    return step(building.mean_height + building.parapet, "A6.1", "the mean roof height")


def _own(values: list[float]) -> Coefficient:
    return Coefficient(tuple(values), "Chapter 6", "given by the user", USER)


def _pressures(case: Case) -> Pressures:
    building, options = case.structure, case.options
    on_the_ground(building, "AIJ")
    zones = _ZONES[:4] if building.roof == "flat" else _ZONES
    if missing := [name for name in ("G", *(zone[3] for zone in zones), "cpi") if getattr(options, name) is None]:
        raise InputError(
            "AIJ's tables of pressure coefficients are not at hand, and its q_H is a mean pressure that needs a gust "
            f"factor. Read these from your copy, and give them: {', '.join(missing)}."
        )
    if building.roof == "flat" and (options.cpe_upwind or options.cpe_downwind):
        case.say("setting-ignored", "cpe_upwind and cpe_downwind are not used: the roof is flat.", check=True)
    if building.cladding_areas:
        case.say("setting-ignored", "cladding_areas is not used: the peak coefficients are your own.", check=True)
    case.say(
        "user-coefficients",
        "Every coefficient and the gust effect factor are the user's. No friction or dynamic response is computed.",
    )
    G = {"G": step(options.G, "A6.3", "given by the user", USER)}
    patches = [
        case.patch(name, where, Region(planes), case.q, _own(getattr(options, option)), G, group=name)
        for name, where, planes, option in zones
    ]
    cladding = []
    for name, planes, values in (("Walls", WALLS, options.peak_wall), ("Roof", ROOF, options.peak_roof)):
        if values:
            cladding.append(case.patch(name, name, Region(planes), case.q, _own(values), area=1.0))
        else:
            case.say(
                "no-cladding",
                "Cladding pressures need peak_wall and peak_roof. Those of the structure are too low for it.",
                check=True,
            )
    return Pressures(
        patches=patches,
        inside=[case.inside(name, case.q, cpi, G) for name, cpi in case.internal([("Given", _own(options.cpi))])],
        drags=parapets_from_walls(case, patches, G),
        cladding=cladding,
        cladding_inside=[
            case.inside("In the peak coefficient", case.q, step(0.0, "Chapter 6", "it is net"), cladding=True)
        ],
    )


LOADING = Loading(
    options=Options,
    reference_height=_reference_height,
    pressures=_pressures,
    by_height=("E_r", "E_g"),
    symbols={"cpe": "C_pe", "cpi": "C_pi"},
)
