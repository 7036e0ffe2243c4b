"""A house standard's class, and the steps to it. Arrays are [site]."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from siteassess.notes import Array


@dataclass(frozen=True)
class HouseStep:
    name: str
    choices: tuple[str, ...]  # the least severe first
    derived: Array  # index into `choices`
    given: int | None  # the same, if the user set it
    origin: str  # of what was derived
    working: Callable[[], str]  # for the first site
    doubt: str  # what is missing or unverified in the rule; "" if nothing is

    @property
    def used(self) -> Array:
        return self.derived if self.given is None else np.full_like(self.derived, self.given)


@dataclass(frozen=True)
class Houses:
    standard: str
    scope: str
    applies: Array
    too_high: Array  # for the standard's scope, though a class is given
    steps: tuple[HouseStep, ...]
    classes: Array
    derived: Array  # the classes without the user's choices
