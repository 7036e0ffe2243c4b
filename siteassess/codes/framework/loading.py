"""What a code is given to work out pressures, and how it declares that it can."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, Generic, NamedTuple, TypeVar

from siteassess.codes.framework.design import Design
from siteassess.codes.framework.factor import USER
from siteassess.codes.framework.structure import FACES, Building, Override, Wall, wall_role
from siteassess.codes.framework.zoning import (
    Coefficient,
    Drag,
    Inside,
    Patch,
    Pressures,
    Region,
    Terms,
    WallPressures,
    step,
)
from siteassess.errors import InputError
from siteassess.notes import Flag
from siteassess.records import Combination, Step
from siteassess.validated import Model

Loaded = TypeVar("Loaded", Building, Wall)


@dataclass(frozen=True)
class Level:
    """The site's wind at one height on the structure."""

    z: float
    face_speeds: tuple[float, ...]  # onto the front, right, back and left
    speeds: tuple[float, ...]  # by direction, clockwise from north
    per_speed: float  # the velocity pressure over the speed squared
    clause: str
    factors: dict[str, float]  # the highest of each
    region: str

    def pressure(self, speed: float, remark: str = "") -> Step:
        working = f"{self.per_speed:.4g} × {speed:.2f}², at z = {self.z:.2f} m{remark}"
        return step(self.per_speed * speed**2, self.clause, working)

    def q(self, theta: int, remark: str = "") -> Step:
        return self.pressure(self.face_speeds[theta // 90], remark)


@dataclass(frozen=True)
class LoadCase(Generic[Loaded]):
    """One structure in one wind. Zones and forces are made by its methods, which put in the user's overrides."""

    structure: Loaded
    options: Any  # the code's own model
    design: Design
    annex: str
    h: float  # the reference height
    level: Callable[..., Level]  # (z, **site options): the site, worked out again for that height
    theta: int = 0
    flags: list[Flag] = field(default_factory=list)  # shared by every wind

    @property
    def q(self) -> Step:
        """At the reference height."""
        return self.level(self.h).q(self.theta)

    @property
    def across_ridge(self) -> bool:
        return self.theta in (0, 180)

    @property
    def b(self: "LoadCase[Building]") -> float:
        """The breadth across the wind."""
        return self.structure.length if self.across_ridge else self.structure.width

    @property
    def d(self: "LoadCase[Building]") -> float:
        """The depth along the wind."""
        return self.structure.width if self.across_ridge else self.structure.length

    @property
    def windward_face(self) -> str:
        return FACES[self.theta // 90]

    def role(self, face: str) -> str:
        return wall_role(face, self.theta)

    def say(self, code: str, text: str, check: bool = False) -> None:
        if all(flag.text != text for flag in self.flags):
            self.flags.append(Flag(code, text, check=check))

    def patch(
        self, name: str, where: str, region: Region, q: Step, cpe: Coefficient, factors: Terms | None = None, *,
        on_suction: Terms | None = None, group: str = "roof", in_shear: Step | None = None, area: float | None = None,
    ) -> Patch:  # fmt: skip
        """`on_suction` are factors that a positive coefficient does not take. With an `area`, it is cladding."""
        names = {name, region.surface}
        for_cladding = area is not None
        cpe = self._coefficient("cpe", cpe, names, for_cladding)
        cases = []
        for value in dict.fromkeys(cpe.values):
            others = {"q": q, **(factors or {}), **(on_suction or {} if value < 0 else {})}
            terms = self.settled(others, names, for_cladding)
            cases.append({"q": terms.pop("q"), "cpe": step(value, cpe.clause, cpe.working, cpe.origin), **terms})
        if in_shear:
            in_shear = self.settled({"correlation": in_shear}, names)["correlation"]
        return Patch(name, where, region, tuple(cases), group, in_shear, area)

    def internal(self, cases: list[tuple[str, Coefficient]]) -> list[tuple[str, Step]]:
        """Each value of each named case, or the user's values in place of them all."""
        values = tuple(dict.fromkeys(value for _, cpi in cases for value in cpi.values))
        derived = Coefficient(values, cases[0][1].clause if cases else "", "")
        if (given := self._coefficient("cpi", derived, set(), False)) is not derived:
            cases = [("Set by the user", given)]
        return [(name, step(value, *cpi[1:])) for name, cpi in cases for value in dict.fromkeys(cpi.values)]

    def inside(self, name: str, q: Step, cpi: Step, factors: Terms | None = None, cladding: bool = False) -> Inside:
        terms = self.settled({"q": q, **(factors or {})}, {"inside"}, cladding)
        return Inside(name, {"q": terms.pop("q"), "cpi": cpi, **terms})

    def drag(self, name: str, terms: Terms, height: float) -> Drag:
        return Drag(name, self.settled(terms, {name.lower()}), height)

    def settled(self, terms: Terms, zones: set[str], cladding: bool = False) -> Terms:
        settled = dict(terms)
        for name, term in terms.items():
            if given := self._override(name, zones, cladding):
                settled[name] = step(given.value[0], term.clause, _in_place_of(given, (term.value,)), USER)
        return settled

    def _coefficient(self, name: str, derived: Coefficient, zones: set[str], cladding: bool) -> Coefficient:
        if given := self._override(name, zones, cladding):
            return Coefficient(tuple(given.value), derived.clause, _in_place_of(given, derived.values), USER)
        return derived

    def _override(self, name: str, zones: set[str], cladding: bool) -> Override | None:
        """Later ones win."""
        for given in reversed(self.structure.overrides):
            in_wind = given.theta in (None, self.theta)
            if given.name == name and given.cladding == cladding and in_wind and given.zone in (None, *zones):
                return given
        return None

    def for_wind(self, theta: int) -> "LoadCase[Loaded]":
        return replace(self, theta=theta)


def override_text(given: Override) -> str:
    """How the working of every value that an override set begins."""
    return f"set by the user ({given.description})"


def _in_place_of(given: Override, derived: tuple[float, ...]) -> str:
    return f"{override_text(given)}; derived: {', '.join(f'{value:.4g}' for value in derived)}"


def at_most(what: str, value: float, limit: float, table: str, unit: str = "") -> None:
    """Refuse what a table does not cover."""
    if value > limit and not math.isclose(value, limit):
        raise InputError(f"{table} covers {what} up to {limit:g}{unit}, not {value:.3g}{unit}.")


def no_trough(building: Building, title: str) -> None:
    if building.pitch < 0:
        raise InputError(f"Our tables for {title} cover a pitch of 0° or more, not {building.pitch:g}°.")


def on_the_ground(building: Building, title: str) -> None:
    if building.clearance:
        raise InputError(f"Our tables for {title} cover only buildings on the ground, with a clearance of 0.")


class FreeWalls(NamedTuple):
    options: type[Model]
    reference_height: Callable[[Wall], Step]
    winds: Callable[[LoadCase[Wall]], list[WallPressures]]


@dataclass(frozen=True)
class Loading:
    """A code's rules for pressures."""

    options: type[Model]
    reference_height: Callable[[Building], Step]
    pressures: Callable[[LoadCase[Building]], Pressures]
    by_height: tuple[str, ...]  # the factors of the site speed that change with height
    symbols: dict[str, str]  # how cpe and cpi are printed
    # From the greatest base shears of the winds onto the front or back, and onto the ends.
    combinations: Callable[[LoadCase[Building], float, float], list[Combination]] = lambda case, across, along: []
    free_walls: FreeWalls | None = None
