"""What a code is given and what it returns. Arrays are [site] or [site, direction]; a click is site 0."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from siteassess.codes.framework.design import Correction, Design
from siteassess.codes.framework.factor import ESTIMATED, USER, Factor
from siteassess.codes.framework.terrain import Terrain
from siteassess.errors import InputError
from siteassess.notes import Array, Flag
from siteassess.survey.model import Needs, Survey
from siteassess.validated import Model

EIGHT = ("N", "NE", "E", "SE", "S", "SW", "W", "NW")
TWELVE = ("N", "NNE", "ENE", "E", "ESE", "SSE", "S", "SSW", "WSW", "W", "WNW", "NNW")


@dataclass(frozen=True)
class Place:
    """What follows from position alone. See `regions` for the fields that only AS/NZS reads."""

    basic_speed: Array  # NaN where none is known
    basic_note: Array  # where it came from; "" if typed
    region: Array
    region_names: Array
    nearby: Array
    inland: Array
    lee: Array
    lee_zone: Array
    lee_km: Array
    lee_estimated: Array
    lee_doubt: Array


@dataclass(frozen=True)
class Case:
    code: "Code"
    design: Design
    options: Any  # the code's own model
    z: Array
    orientation: Array
    place: Place
    survey: Survey
    corrections: list[Correction]

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.z), len(self.code.directions)

    def corrected(self, kind: str) -> list[tuple[int, Correction]]:
        """Each correction of a kind, once for every direction it applies to. Later ones win."""
        return [
            (index, correction)
            for correction in self.corrections
            for index, name in enumerate(self.code.directions)
            if correction.kind == kind and correction.direction.upper() in ("ALL", name)
        ]

    def settle(self, **factors: Factor) -> dict[str, Factor]:
        """Spread factors over every site and direction, and put in any values that the user has set."""
        return {name: self._settle(name, factor) for name, factor in factors.items()}

    def _settle(self, name: str, factor: Factor) -> Factor:
        value = np.array(np.broadcast_to(factor.value, self.shape), float)
        given = {d: c.value for d, c in self.corrected("factor") if c.factor == name}
        value[:, list(given)] = list(given.values())

        def unless_given(text: str | Callable[[int], str], instead: str) -> Callable[[int], str]:
            return lambda d: instead if d in given else text(d) if callable(text) else text

        origin, formula = unless_given(factor.origin, USER), unless_given(factor.formula, "set by the user")
        return Factor(value, factor.clause, origin, formula, factor.inputs)

    def basic_speed(self, clause: str) -> Factor:
        note = self.place.basic_note[:, None]
        origin = ESTIMATED if self.code.name == "is875" and note[0, 0] else USER
        formula = "{source}" if note[0, 0] else "given by the user"
        return Factor(self.place.basic_speed[:, None], clause, origin, formula, {"source": note})

    def faces(self, speed: Array) -> Array:
        """[site, 4]: the highest speed of the sectors that reach within 45 degrees of each face's normal."""
        count = speed.shape[1]
        normals = self.orientation[:, None] + 90 * np.arange(4)
        apart = np.abs((np.arange(count) * 360 / count - normals[:, :, None] + 180) % 360 - 180)
        return np.where(apart < 45 + 180 / count - 1e-9, speed[:, None, :], 0).max(axis=2)


@dataclass(frozen=True)
class Result:
    factors: dict[str, Factor]
    speed: Factor
    pressure: Factor
    meaning: str  # what kind of speed this is
    open_country: Array  # the same speed over flat open country at 10 m
    effects: dict[str, Array]  # ratios by which terrain, hill and the like change the speed at this height
    faces: Array
    terrain: Terrain
    category: Callable[[int], str]
    fetch: tuple[Any, Any]  # the distances between which cover counts
    hills: Array
    hill_zone: Callable[[Array], tuple[float, float]]  # a feature's reach upwind and downwind of its crest
    flags: list[Flag]
    extras: dict[str, Factor] = field(default_factory=dict)  # working that is not a factor of the speed
    shielding: Callable[[int], dict[str, Any]] = lambda direction: {}
    hill_notes: Callable[[int], dict[str, Any]] = lambda direction: {}
    design: dict[str, Any] = field(default_factory=dict)  # settings as resolved, such as the return period


@dataclass(frozen=True)
class Code:
    name: str
    title: str
    editions: tuple[str, ...]  # the default first
    directions: tuple[str, ...]
    categories: tuple[str, ...]  # smoothest first
    max_height: float
    basic_speed: str  # what the basic speed must be
    options: type[Model]
    needs: Callable[[Array, Any], Needs]  # (heights, options)
    evaluate: Callable[[Case], Result]
    whole_slope: bool = False  # Lu is the whole upwind slope, not the part above half height
    sector_width: float | None = None  # degrees of cover read for a direction, if not its own share of the compass
    takes: tuple[str, ...] = ("return_period",)  # which of the settings that fix the risk level it reads
    pick_edition: Callable[[Design], str] | None = None  # where no default is safe

    def check_height(self, height: float) -> None:
        if not 0 < height <= self.max_height:
            raise InputError(f"{self.title} covers heights above 0 and up to {self.max_height:g} m, not {height:g} m.")
