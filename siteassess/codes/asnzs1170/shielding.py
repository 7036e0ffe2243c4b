"""Clause 4.3: which buildings shield, and by how much."""

from dataclasses import dataclass

import numpy as np

from siteassess import records
from siteassess.codes.asnzs1170 import clauses
from siteassess.codes.framework.base import Case
from siteassess.codes.framework.checks import in_directions
from siteassess.codes.framework.factor import DEFAULT, DERIVED, ESTIMATED, USER, Factor
from siteassess.notes import Array, Flag
from siteassess.survey import buildings

MAX_HEIGHT = 25.0
_REASONS = (
    "",
    "beyond 20h",
    "",  # the footprint's own exclusion
    "shielding does not apply above h = 25 m",
    "shielding set by the user",
    "height is a likely placeholder",
    "height unknown",
    "lower than h",
    "ground level unknown",
    "ground gradient over 0.2",
)


@dataclass(frozen=True)
class Shielding:
    case: Case
    reason: Array  # [neighbour]: index into _REASONS, 0 if counted
    sector: Array
    count: Array  # [site, direction]
    height: Array
    breadth: Array
    s: Array

    def factor(self) -> Factor:
        typed = {direction for direction, _ in self.case.corrected("shielding")}
        assumed = self.assumed()

        def origin(d: int) -> str:
            if d in typed:
                return USER
            if assumed[0, d]:
                return ESTIMATED
            return DERIVED if self.case.survey.has_buildings else DEFAULT

        def formula(d: int) -> str:
            if self.count[0, d]:
                return "s = {h:g} × (10 / {n_s:.0f} + 5) / √({h_s:.2f} × {b_s:.2f}) = {s:.3f}, then Table 4.2"
            if self.case.h[0] > MAX_HEIGHT:
                return "h over 25 m"
            return "off" if d in typed else "no shielding buildings"

        inputs = {"h": self.case.h[:, None], "n_s": self.count, "h_s": self.height, "b_s": self.breadth, "s": self.s}
        return Factor(clauses.shielding_multiplier(self.s), "4.3", origin, formula, inputs)

    def assumed(self) -> Array:
        """[site, direction]: whether a counted building has an assumed height."""
        near = self.case.survey.neighbours
        found = np.zeros(self.case.shape, bool)
        rows = (self.reason == 0) & (near.footprints.origin[near.building] == buildings.ASSUMED)
        found[near.site[rows], self.sector[rows]] = True
        return found

    def flags(self, speed: Array, M_s: Array) -> list[Flag]:
        case, assumed = self.case, self.assumed()
        typed = dict(case.corrected("shielding"))
        no_use = np.zeros(case.shape, bool)
        for direction, given in typed.items():
            no_use[:, direction] = (self.count[:, direction] == 0) & (given.count > 0)

        def why_not(site: int) -> str:
            why = "there is none above h = 25 m" if case.h[site] > MAX_HEIGHT else "its buildings are lower than h"
            return f"the typed shielding is not used, as {why}. Here h is {case.h[site]:g} m."

        return [
            in_directions(
                case, "heights-assumed", assumed,
                "shielding rests on assumed building heights. Check them on site: they may be too low to shield.",
                lambda: speed / M_s * case.unless_typed("M_s", np.where(assumed, 1.0, M_s)),
            ),
            in_directions(case, "setting-ignored", no_use, why_not, check=True),
        ]  # fmt: skip

    def schedule(self, direction: int) -> records.Shielding:
        """The first site's buildings in one sector, out to a little past 20h."""
        near = self.case.survey.neighbours
        h = float(self.case.h[0])
        distance = near.distance
        bearing = near.bearing
        exclusion = near.exclusion
        height = near.height
        rows = np.flatnonzero((near.site == 0) & (self.sector == direction) & (distance <= 22 * min(h, MAX_HEIGHT)))
        rows = rows[np.argsort(distance[rows], kind="stable")]
        listed = tuple(
            records.Building(
                id=str(near.footprints.id[near.building[row]]),
                distance_m=float(distance[row]),
                bearing_deg=float(bearing[row]),
                height_m=float(height[row]) if height[row] > 0 else None,
                height_from=buildings.HEIGHT_ORIGINS[near.footprints.origin[near.building[row]]],
                breadth_m=float(breadth),
                counted=not self.reason[row],
                reason=_REASONS[self.reason[row]] or buildings.EXCLUSIONS[exclusion[row]],
            )
            for row, breadth in zip(rows, near.breadth(np.full(len(rows), 45.0 * direction), rows), strict=True)
        )
        count = int(self.count[0, direction])
        return records.Shielding(
            radius_m=20 * h,
            n_s=count,
            h_s_m=float(self.height[0, direction]) if count else None,
            b_s_m=float(self.breadth[0, direction]) if count else None,
            s=float(self.s[0, direction]) if count else None,
            buildings=listed,
        )


def find_shielding(case: Case) -> Shielding:
    near = case.survey.neighbours
    typed = case.corrected("shielding")
    h = case.h[near.site]
    distance = near.distance
    height = near.height
    sector = near.sector(8)
    # Clause 4.3.1 would let a taller building on a steep slope count, and 4.3.2 would not: the safe reading is used.
    faults = [
        distance > 20 * h,
        near.exclusion != buildings.USABLE,
        h > MAX_HEIGHT,
        np.isin(sector, [direction for direction, _ in typed]),
        near.footprints.origin[near.building] == buildings.PLACEHOLDER,
        np.isnan(height),
        height < h,
        np.isnan(near.rise),
        np.abs(near.rise) > 0.2 * distance,
    ]
    reason = np.select(faults, list(range(1, len(_REASONS))), 0)
    rows = np.flatnonzero(reason == 0)
    slot = near.site[rows] * 8 + sector[rows]
    count, heights, breadths = (
        np.bincount(slot, weights, 8 * len(case.z)).reshape(case.shape).astype(float)
        for weights in (None, height[rows], near.breadth(45.0 * sector[rows], rows))
    )
    h_s = heights / np.maximum(count, 1)
    b_s = breadths / np.maximum(count, 1)
    for direction, given in typed:
        h_s[:, direction] = given.height_m or 0
        b_s[:, direction] = given.breadth_m or 0
        shields = (case.h <= MAX_HEIGHT) & (h_s[:, direction] >= case.h)
        count[:, direction] = np.where(shields, given.count, 0)
    with np.errstate(divide="ignore"):
        s = clauses.shielding_parameter(case.h[:, None], count, h_s, b_s)
    return Shielding(case, reason, sector, count, h_s, b_s, s)
