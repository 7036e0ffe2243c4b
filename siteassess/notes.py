"""What travels with a result besides its numbers: warnings and data credits."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from siteassess.records import SiteWarning

Array = NDArray[Any]


@dataclass(frozen=True)
class Flag:
    """A warning over a set of sites. A message that differs by site is a function of the site's index."""

    code: str
    text: str | Callable[[int], str]
    where: Array | np.bool | bool = True

    def applies(self, site: int) -> bool:
        return bool(self.where[site] if isinstance(self.where, np.ndarray) else self.where)

    def message(self, site: int) -> str:
        return self.text if isinstance(self.text, str) else self.text(site)

    def among(self, sites: Array) -> "Flag":
        """The same warning over a subset of its sites."""
        where = self.where[sites] if isinstance(self.where, np.ndarray) else self.where
        return Flag(self.code, lambda site: self.message(sites[site]), where)


def warnings_at(site: int, flags: Iterable[Flag]) -> list[SiteWarning]:
    return [SiteWarning(code=flag.code, message=flag.message(site)) for flag in flags if flag.applies(site)]


@dataclass(frozen=True)
class Source:
    """A data set that a result rests on."""

    role: str
    """Such as ground, land cover, buildings or regions."""
    name: str
    resolution: str
    credit: str
