"""How a code says where its pressures act, and what they are. It draws nothing: regions are cut out elsewhere."""

import math
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from siteassess.codes.framework.factor import DERIVED
from siteassess.records import Step

# The planes of a building, as a wind meets them. A flat roof is a crosswind plane.
WINDWARD, LEEWARD, SIDE, UNDERSIDE = ("windward",), ("leeward",), ("side",), ("underside",)
UPWIND, DOWNWIND, CROSSWIND = ("upwind",), ("downwind",), ("crosswind",)
WALLS = WINDWARD + LEEWARD + SIDE
ROOF = UPWIND + DOWNWIND + CROSSWIND

# "side" edges run with the wind, and "end" edges are over the left and right walls.
Edge = Literal["front", "back", "end", "side", "ridge", "hip", "windward hip"]
EAVES: tuple[Edge, ...] = ("front", "back")
PERIMETER: tuple[Edge, ...] = ("front", "back", "end")  # on a wall, these are its corners
_ALL = (-math.inf, math.inf)


class Near(NamedTuple):
    """Within a distance, in plan, of any of these edges."""

    distance: float
    edges: tuple[Edge, ...]


@dataclass(frozen=True)
class Region:
    """The part of some planes that is within every one of these limits."""

    planes: tuple[str, ...]
    along: tuple[float, float] = _ALL  # from the windward wall
    across: tuple[float, float] = _ALL  # from the left side, looking downwind
    up: tuple[float, float] = _ALL  # from the ground
    near: tuple[Near, ...] = ()

    def __and__(self, other: "Region") -> "Region":
        return Region(
            tuple(plane for plane in self.planes if plane in other.planes),
            _overlap(self.along, other.along),
            _overlap(self.across, other.across),
            _overlap(self.up, other.up),
            self.near + other.near,
        )

    def within(self, distance: float, *edges: Edge) -> "Region":
        return replace(self, near=(*self.near, Near(distance, edges)))

    @property
    def surface(self) -> str:
        """Roof for any of its slopes; otherwise the first plane."""
        return "roof" if self.planes[0] in ROOF else self.planes[0]

    @property
    def is_possible(self) -> bool:
        return bool(self.planes) and all(low < high for low, high in (self.along, self.across, self.up))


def _overlap(first: tuple[float, float], second: tuple[float, float]) -> tuple[float, float]:
    return max(first[0], second[0]), min(first[1], second[1])


Terms = dict[str, Step]  # multiplied together, they give a pressure or a force


def step(value: float, clause: str, working: str, origin: str = DERIVED) -> Step:
    return Step(float(value) + 0.0, clause, origin, working, {})  # adding zero turns -0.0 into 0.0


def product(terms: Terms) -> float:
    return math.prod(term.value for term in terms.values())


class Coefficient(NamedTuple):
    """One value, or two that are separate load cases."""

    values: tuple[float, ...]
    clause: str
    working: str
    origin: str = DERIVED


class Zone(NamedTuple):
    """Where an external coefficient holds, before any q or factor."""

    name: str
    where: str
    region: Region
    cpe: Coefficient


@dataclass(frozen=True)
class Patch:
    """A zone before it is cut out. Where patches overlap, the first in the list holds."""

    name: str
    where: str
    region: Region
    cases: tuple[Terms, ...]  # each with a q and a cpe; only cladding may have more than two
    group: str = "roof"  # patches of one group take their first cases together, or their second
    in_shear: Step | None = None  # a further factor in the building's resultants
    area: float | None = None  # of the cladding that it is for

    @property
    def cpe(self) -> Coefficient:
        first = self.cases[0]["cpe"]
        return Coefficient(tuple(case["cpe"].value for case in self.cases), first.clause, first.working, first.origin)


class Inside(NamedTuple):
    """One case of internal pressure. Its terms have a q and a cpi."""

    name: str
    terms: Terms


class Drag(NamedTuple):
    """A force along the wind that no zone carries, such as friction."""

    name: str
    terms: Terms
    height: float


@dataclass(frozen=True)
class Pressures:
    """All that a code says of one wind on a building."""

    patches: list[Patch]
    inside: list[Inside]
    drags: list[Drag]
    cladding: list[Patch]
    cladding_inside: list[Inside]
    cladding_for_any_wind: bool = False  # if so, only one wind lists it
    least_cladding: Step | None = None  # Pa, either way
    least_shear: Drag | None = None
    walls_alone: str = ""  # the clause by which the roof may not lessen the base shear


@dataclass(frozen=True)
class WallPressures:
    """All that a code says of one wind on a free-standing wall. A patch's `along` runs from the windward end."""

    theta: int
    patches: list[Patch]
    drags: list[Drag]
    eccentricity: Step | None = None  # m, of the resultant, where the zones do not give it
