"""Clause 5.4.4: local pressures on cladding. Figure 5.3 is rebuilt from the wording of Table 5.6."""

from dataclasses import replace
from typing import NamedTuple

from siteassess.codes.asnzs1170.pressures import clauses
from siteassess.codes.asnzs1170.pressures.clauses import STEEP
from siteassess.codes.framework.factor import DEFAULT
from siteassess.codes.framework.loading import LoadCase
from siteassess.codes.framework.structure import Building
from siteassess.codes.framework.zoning import (
    CROSSWIND,
    DOWNWIND,
    LEEWARD,
    ROOF,
    SIDE,
    UNDERSIDE,
    WINDWARD,
    Patch,
    Region,
    step,
)
from siteassess.records import Step

Case = LoadCase[Building]
_LOWEST = -3.0  # of K_l C_pe


class Local(NamedTuple):
    """A row of Table 5.6."""

    name: str
    where: str
    region: Region
    K_l: float
    largest: float  # the greatest loaded area that it is for


def _on_walls(case: Case) -> list[Local]:
    a = clauses.wall_edge(case.b, case.d, case.h)
    half, whole = (Region(SIDE, (0, reach)) for reach in (a / 2, a))
    near = "Side walls, within {:.2f} m of the windward edge"
    rows = [Local("WA1", "Windward wall, anywhere", Region(WINDWARD), 1.5, a**2 / 4)]
    if case.h <= case.structure.least_side:
        return [
            *rows,
            Local("SA2", near.format(a / 2), half, 2.0, a**2 / 4),
            Local("SA1", near.format(a), whole, 1.5, a**2),
        ]
    return [
        *rows,
        Local("SA5", near.format(a / 2), half, 3.0, a**2 / 4),
        Local("SA4", near.format(a), whole, 2.0, a**2),
        Local("SA3", f"Side walls, beyond {a:.2f} m", Region(SIDE), 1.5, a**2 / 4),
    ]


def _on_roof(case: Case) -> list[Local]:
    building = case.structure
    a = clauses.roof_edge(case.b, case.d, case.h)
    small, large = a**2 / 4, a**2
    edge = "Roof, within {:.2f} m of the upwind edge"
    rows = [
        Local("RA2", edge.format(a / 2), Region(ROOF, (0, a / 2)), 2.0, small),
        Local("RA1", edge.format(a), Region(ROOF, (0, a)), 1.5, large),
    ]
    if building.pitch < STEEP:
        corners = Region(ROOF, (0, a)).within(a, "side")
        return [Local("RC1", f"Roof, upwind corners, {a:.2f} m square", corners, 3.0, small), *rows]
    downwind = Region(DOWNWIND)
    corners = downwind.within(a, "ridge").within(a, "side")
    rows.append(Local("RC2", f"Roof, behind the ends of the ridge, {a:.2f} m square", corners, 3.0, small))
    for name, reach, K_l, largest in (("RA4", a / 2, 2.0, small), ("RA3", a, 1.5, large)):
        where = f"Roof, within {reach:.2f} m downwind of a ridge or hip"
        rows.append(Local(name, where, downwind.within(reach, "ridge", "hip"), K_l, largest))
        rows.append(Local(name, where, Region(CROSSWIND).within(reach, "windward hip"), K_l, largest))
    return sorted(rows, key=lambda row: -row.K_l)


def at_opening(case: Case, role: str, area: float, offset: float) -> float:
    """K_l for an opening, as Table 5.1(B) takes it. One in the roof is taken to be at the worst place."""
    if role == "roof":
        rows = _on_roof(case)
    else:
        rows = [row for row in _on_walls(case) if role in row.region.planes and offset < row.region.along[1]]
    return max((row.K_l for row in rows if area <= row.largest), default=1.0)


def cladding(case: Case, patches: list[Patch], q: Step) -> list[Patch]:
    """For each loaded area, each row of Table 5.6 that applies, over each zone of the structure."""
    on_walls, on_roof = _on_walls(case), _on_roof(case)
    smallest = min(row.largest for row in on_walls + on_roof)
    case.say(
        "local-patches",
        f"Each local pressure acts on a patch of up to a²/4 or a², from {smallest:.3g} m². A member that carries more "
        "still takes that patch where it is worst, with the zone's own pressure on the rest. Suction patches act one "
        "at a time.",
        check=min(case.structure.cladding_areas, default=0) > smallest,
    )
    rest = {
        "W": ("Windward wall", WINDWARD),
        "L": ("Leeward wall", LEEWARD),
        "S": ("Rest of the side walls", SIDE),
        "Floor": ("Underside of the floor", UNDERSIDE),
    }
    on_walls += [Local(name, where, Region(planes), 1.0, float("inf")) for name, (where, planes) in rest.items()]
    on_roof.append(Local("R", "Rest of the roof", Region(ROOF), 1.0, float("inf")))
    found = []
    for rows in (on_walls, on_roof):
        limits = sorted({row.largest for row in rows})[:-1]
        for area in case.structure.cladding_areas or limits:
            for row in (row for row in rows if area <= row.largest):
                found += [
                    _patch(case, row, under, area, q) for under in patches if (row.region & under.region).is_possible
                ]
    return found


def _patch(case: Case, row: Local, under: Patch, area: float, q: Step) -> Patch:
    building, cpe = case.structure, under.cpe
    role = under.region.surface
    if role == "windward" and under.region.up[1] < float("inf"):  # in bands: the highest q serves for them all
        q = max(q, under.cases[0]["q"], key=lambda each: each.value)
    if building.cladding_areas:
        K_a = step(clauses.area_factor(role, area, case.h), "Table 5.4", f"A = {area:.3g} m²")
    else:
        K_a = step(1.0, "Table 5.4", "for any area up to this", DEFAULT)
    K_l, working = row.K_l, row.name if row.K_l > 1 else "no local case"
    if building.parapet and row.name in ("RA1", "RA2", "RC1"):
        K_r = clauses.parapet_factor(building.parapet, case.h, building.least_side)
        K_l, working = max(K_l * K_r, 1.0), f"{working}: {K_l:g} × K_r of {K_r:.2f} (Table 5.7), and at least 1"
    if K_l * min(cpe.values) < _LOWEST:
        K_l, working = max(_LOWEST / min(cpe.values), 1.0), f"{working}, limited so that K_l C_pe = −3.0"
    local = {"K_l": step(K_l, "Table 5.6", working)}
    porous = {name: term for name, term in under.cases[0].items() if name == "K_p"}
    factors, on_suction = ({"K_a": K_a} | local, {}) if role == "windward" else ({"K_a": K_a}, local | porous)
    described = row.name, row.where, row.region & under.region, q, cpe
    patch = case.patch(*described, factors, on_suction=on_suction, area=area)
    # K_l is 1.0 wherever that is worse, as it is against an internal pressure of the same sign.
    without = case.patch(*described, {"K_a": K_a}, on_suction=porous, area=area)
    return replace(patch, cases=patch.cases + without.cases)
