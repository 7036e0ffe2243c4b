"""Zones by speed."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from siteassess.errors import InputError
from siteassess.notes import Array

NO_DATA, OUTSIDE = 255, 0
_RAMP = np.array([(255, 255, 204), (254, 227, 145), (254, 178, 76), (241, 105, 19), (190, 20, 30), (84, 39, 143)])
_EQUIVALENT = "Equivalent by speed to the {0} zones; not that standard's own tabular method."
# Upper limits in m/s [second-hand].
_NZS_3604 = {"Low": 32, "Medium": 37, "High": 44, "Very High": 50, "Extra High": 55, "SED": np.inf}
_AS_4055_N = {"N1": 34, "N2": 40, "N3": 50, "N4": 61, "N5": 74, "N6": 86, "Above N6": np.inf}
_AS_4055_C = {"C1": 50, "C2": 61, "C3": 74, "C4": 86, "Above C4": np.inf}


@dataclass(frozen=True)
class Zone:
    value: int
    name: str
    speeds: str
    colour: str


@dataclass(frozen=True)
class Scheme:
    note: str
    limits: dict[str, float]
    cyclonic: dict[str, float] | None = None  # in regions C and D

    def classify(self, speed: Array, region: Array | None) -> Array:
        """Each speed's zone, counted from 1. A speed on a limit belongs to the zone below it."""
        zone = np.searchsorted(list(self.limits.values()), speed) + 1
        if self.cyclonic and region is not None:
            zone = np.where(
                np.isin(region, ("C", "D")),
                np.searchsorted(list(self.cyclonic.values()), speed) + 1 + len(self.limits),
                zone,
            )
        return zone

    def zones(self) -> list[Zone]:
        zones: list[Zone] = []
        for limits in (self.limits, self.cyclonic or {}):
            for rank, (name, (low, high)) in enumerate(zip(limits, pairwise([0, *limits.values()]), strict=True)):
                speeds = (
                    f"up to {high:g} m/s"
                    if not low
                    else f"over {low:g} m/s"
                    if high == np.inf
                    else f"{low:g} to {high:g} m/s"
                )
                at = (rank + len(self.limits) - len(limits)) / (len(self.limits) - 1) * (len(_RAMP) - 1)
                rgb = [np.interp(at, range(len(_RAMP)), channel) for channel in _RAMP.T]
                colour = "#" + "".join(f"{round(v):02x}" for v in (rgb if limits is self.limits else rgb[::-1]))
                zones.append(Zone(len(zones) + 1, name, speeds, colour))
        return [*zones, Zone(NO_DATA, "Too little data", "no speed", "#808080")]


def choose_scheme(name: str | None, breaks: Sequence[float] | None, code: str, region: str) -> Scheme:
    if breaks and name not in (None, "breaks"):
        raise InputError("Give a scheme or your own breaks, not both.")
    if name is None and not breaks and code == "asnzs1170" and region:
        name = "nzs3604" if region.startswith("NZ") else "as4055"
    if name in ("nzs3604", "as4055"):
        if code != "asnzs1170":
            raise InputError(
                f"The {name} limits are AS/NZS 1170.2 gusts, and do not fit {code} speeds. Give your own breaks."
            )
        return (
            Scheme(_EQUIVALENT.format("NZS 3604"), _NZS_3604)
            if name == "nzs3604"
            else Scheme(_EQUIVALENT.format("AS 4055"), _AS_4055_N, _AS_4055_C)
        )
    if name not in (None, "breaks"):
        raise InputError(f"Unknown scheme {name!r}. Choose nzs3604 or as4055, or give breaks.")
    edges = list(breaks or range(25, 75, 5))
    if len(edges) > 50 or not all(0 <= low < high < np.inf for low, high in pairwise([0, *edges])):
        raise InputError("Breaks must be up to 50 rising speeds in m/s, such as 35, 45, 55.")
    names = [f"up to {edges[0]:g}", *(f"{low:g} to {high:g}" for low, high in pairwise(edges)), f"over {edges[-1]:g}"]
    return Scheme("Zones by speed.", dict(zip((f"{n} m/s" for n in names), [*edges, np.inf], strict=True)))
