"""Summing the zones into the forces of each load case."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations

import numpy as np

from siteassess.codes.framework.zoning import Drag, Inside, Patch, Pressures, WallPressures, product
from siteassess.loads.cutting import Piece
from siteassess.loads.planes import downwind, rightward
from siteassess.loads.records import Case

Cut = list[tuple[Patch, list[Piece]]]
_STATICS = "statics"


def _choices(found: Cut) -> Iterator[tuple[str, tuple[str, ...]]]:
    """Each way of taking first or second values, with its name."""
    groups = list(dict.fromkeys(patch.group for patch, _ in found if len(patch.cases) > 1))
    for count in range(len(groups) + 1):
        for second in combinations(groups, count):
            if len(groups) == 1:
                yield "Second values" if second else "First values", second
            else:
                named = ", ".join(f"{group} {'second' if group in second else 'first'}" for group in groups)
                yield named[:1].upper() + named[1:] or "All zones", second


def _external(patch: Patch, second: tuple[str, ...]) -> float:
    return product(patch.cases[-1 if patch.group in second else 0])


def _kn(force: float) -> str:
    return f"{round(force / 1000, 2) + 0.0:.2f}".replace("-", "−")


def _case(name: str, found: Cut, second: tuple[str, ...], inside: Inside | None, drags: list[Drag], theta: int) -> Case:
    along = {"walls": 0.0, "roof": 0.0}
    across = moment = lifted = plan = 0.0
    ahead, right = downwind(theta), rightward(theta)
    within = product(inside.terms) if inside else 0.0
    for patch, pieces in found:
        on_roof = patch.region.surface == "roof"
        outside = _external(patch, second)
        net = outside * (patch.in_shear.value if patch.in_shear else 1) - within
        for piece in pieces:
            forward = net * float(piece.push @ ahead)
            along["roof" if on_roof else "walls"] += forward
            across += net * float(piece.push @ right)
            moment += forward * piece.height
            if on_roof:
                lifted += outside * float(piece.push[2])
                plan -= float(piece.push[2])
    for drag in drags:
        along[drag.name.lower()] = product(drag.terms)
        moment += product(drag.terms) * drag.height
    working = "kN: " + " + ".join(f"{part} {_kn(force)}" for part, force in along.items() if abs(force) > 1)
    if inside:
        working += f"; outside {_kn(lifted)} + inside {_kn(within * plan)}"
    cpi = inside.terms["cpi"].value if inside else None
    return Case(
        name,
        second,
        cpi,
        sum(along.values()),
        round(across, 1) + 0.0,
        moment,
        lifted + within * plan,
        _STATICS,
        working,
    )


def building_cases(found: Cut, pressures: Pressures, theta: int) -> list[Case]:
    cases = [
        _case(name, found, second, inside, pressures.drags, theta)
        for name, second in _choices(found)
        for inside in pressures.inside
    ]
    if pressures.walls_alone:
        walls = [(patch, pieces) for patch, pieces in found if patch.region.surface != "roof"]
        alone = _case("Walls alone", walls, (), None, pressures.drags, theta)
        if alone.base_shear_n > min(case.base_shear_n for case in cases) + 1:
            cases.append(replace(alone, clause=pressures.walls_alone))
    if least := pressures.least_shear:
        [force] = least.terms.values()
        cases.append(
            Case(least.name, (), None, force.value, 0.0, force.value * least.height, 0.0, force.clause, force.working)
        )
    return cases


def wall_cases(found: Cut, pressures: WallPressures) -> list[Case]:
    friction = sum(product(drag.terms) for drag in pressures.drags)
    cases = []
    for name, second in _choices(found):
        forces = [
            (_external(patch, second) * piece.shape.area, piece.height) for patch, pieces in found for piece in pieces
        ]
        normal, heights = np.array(forces).T
        working = "Normal to the wall, kN: " + " + ".join(map(_kn, normal))
        cases.append(
            Case(name, second, None, float(normal.sum()), friction, float(normal @ heights), 0.0, _STATICS, working)
        )
    return cases
