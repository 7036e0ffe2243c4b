"""What both house standards read of a site, and how a step takes the user's choice."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from siteassess.codes.framework.base import EIGHT, Case
from siteassess.codes.framework.factor import DEFAULT, DERIVED
from siteassess.codes.framework.house import HouseStep
from siteassess.codes.framework.terrain import Terrain
from siteassess.errors import InputError
from siteassess.notes import Array, Where
from siteassess.survey.feature import HALF, HEIGHT, SCORE
from siteassess.survey.surfaces import Surface

TALLEST = 10.0  # m: a building above this gets no class
FETCH = 500.0  # m, of the terrain
SHELTER = 100.0  # m: as far as two rows of houses, as BRANZ maps it
MOSTLY = 0.8  # of that distance, in each sector [our own]
OBSTRUCTED = 3  # the index of TC3


@dataclass(frozen=True)
class HouseSite:
    case: Case
    regions: Array
    region_origin: str
    inland_km: Array  # across region C or D
    terrain: Terrain  # in AS/NZS's categories
    hills: Array  # [site, feature, field]: each direction's, then each one's bank under 10 m
    M_lee: Array

    @cached_property
    def smoothest(self) -> Array:
        """[site, direction]: the smoothest category within the fetch, patches under a tenth of the sector aside."""
        return self.terrain.smoothest_within([FETCH] * OBSTRUCTED)

    @cached_property
    def obstructed(self) -> Array:
        """[site, direction]: the part of the nearest 100 m that is buildings or forest; none where shielding is off."""
        share = self.terrain.mean(self.terrain.shares[:, :, OBSTRUCTED:].sum(axis=2), 0, SHELTER)
        for direction, correction in self.case.corrected("shielding"):
            if not correction.count:
                share[:, direction] = 0
        return share

    def share_of(self, least: Surface) -> Array:
        """[site, direction]: the same part, of cover that is at least this closely built."""
        built = self.case.survey.cover.part((each for each in Surface if each >= least), len(EIGHT), SHELTER)
        return np.minimum(built, self.obstructed)

    @property
    def slopes(self) -> Array:
        """[site, feature]: of the top half of each hill that reaches the site, else 0."""
        return np.where(
            self.hills[..., SCORE] > 0, self.hills[..., HEIGHT] / np.maximum(2 * self.hills[..., HALF], 1), 0
        )

    def cover_origin(self) -> str:
        return DERIVED if self.case.survey.has_cover or self.terrain.corrected else DEFAULT

    def hill_origin(self) -> str:
        return DERIVED if self.case.survey.ground or self.case.corrected("hill") else DEFAULT


def sides(where: Array) -> str:
    """Names the first site's directions."""
    return "all sides" if where[0].all() else "the " + ", ".join(np.array(EIGHT)[where[0]])


class Steps:
    """Collects the steps of one standard, each with any choice that the user made."""

    def __init__(self, case: Case, standard: str) -> None:
        self.standard = standard
        self.listed: list[HouseStep] = []
        self._given = {str(each.step).strip().lower(): str(each.choice).strip() for _, each in case.corrected("house")}

    def add(
        self, name: str, choices: tuple[str, ...], derived: Where, origin: str, working: Callable[[], str], doubt: str
    ) -> None:
        given = None
        if (choice := self._given.pop(name, None)) is not None:
            if choice.lower() not in (lowered := [each.lower() for each in choices]):
                raise InputError(f"{self.standard} has no {name} {choice!r}. Choose from {', '.join(choices)}.")
            given = lowered.index(choice.lower())
        self.listed.append(HouseStep(name, choices, np.asarray(derived, int), given, origin, working, doubt))

    def classes(self, look_up: Callable[..., Array]) -> tuple[Array, Array]:
        """With the user's choices, and without. `look_up` takes each step's index, in order."""
        if self._given:
            names = ", ".join(step.name for step in self.listed)
            raise InputError(f"{self.standard} has no step {next(iter(self._given))!r}. Choose from {names}.")
        derived = look_up(*(step.derived for step in self.listed))
        if all(step.given is None for step in self.listed):
            return derived, derived
        return look_up(*(step.used for step in self.listed)), derived
