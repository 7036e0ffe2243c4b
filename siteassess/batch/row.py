"""One row of a file of sites, as it was written."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Row:
    cells: list[Any]
    where: str
    point: tuple[float, float] | None = None  # from the feature's geometry
    wkb: bytes | None = None
