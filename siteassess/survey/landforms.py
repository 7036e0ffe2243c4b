"""Whether a feature and the site are one landform. Compiled; docs/method.md has it in words."""

from siteassess.compiled.tuning import called, inlined
from siteassess.notes import Array
from siteassess.survey.crests import Edge
from siteassess.survey.feature import (
    ACROSS_VALLEY,
    APART,
    BASE,
    BEHIND_RIDGE,
    FACING,
    FOOT,
    ONE_LANDFORM,
    OVER_SUMMIT,
    SITE_BELOW,
    TOP,
    VALLEY_FLOOR,
    X,
)
from siteassess.survey.profile import DOWNWIND, UPWIND, Section, falls_to, parted_by, ramp, sample_before, valley_depth

_FACING_REACH = 2.0  # times the crest's distance: how far the other side of a valley is looked for


@called()
def parted(section: Section, edge: Edge, feature: Array) -> float:
    """How far a feature is from being one landform with the site: 0 for not at all, to 1 for wholly. Records why."""
    rise = feature[TOP] - feature[BASE]
    dip_in_face, _ = _dip_and_top(section, edge.sample, sample_before(section, feature[FOOT]) + 1)
    dip, highest = _dip_and_top(section, edge.sample, section.site)
    ridge = highest - max(feature[TOP], section.z[section.site])
    feature[FACING] = _facing_height(section, feature[X])
    causes = (
        (parted_by(section, dip, rise), ACROSS_VALLEY),
        (parted_by(section, ridge, rise), BEHIND_RIDGE),
        (parted_by(section, dip_in_face, rise), OVER_SUMMIT),
        (parted_by(section, feature[FACING], rise) * _past_the_foot(section, edge, feature), VALLEY_FLOOR),
    )
    most, feature[APART] = 0.0, ONE_LANDFORM
    for degree, cause in causes:
        if degree > most:
            most, feature[APART] = degree, cause
    return most


@inlined()
def is_wholly_parted(section: Section, edge: Edge, greatest: float) -> bool:
    """Whether a valley or a ridge parts the site from every feature with this edge. H is at most `greatest`."""
    dip, highest = _dip_and_top(section, edge.sample, section.site)
    ridge = highest - max(section.z[edge.summit], section.z[section.site])
    return max(dip, ridge) >= valley_depth(section, greatest)


@inlined()
def _dip_and_top(section: Section, start: int, end: int) -> tuple[float, float]:
    """Between two samples: the deepest dip below the first, and the highest level."""
    z = section.z
    step = DOWNWIND if end > start else UPWIND
    i = start
    lowest = highest = z[start]
    dip = 0.0
    while i != end:
        i += step
        dip = max(dip, min(z[i], z[start]) - lowest)
        lowest = min(lowest, z[i])
        highest = max(highest, z[i])
    return dip, highest


@inlined()
def _facing_height(section: Section, x: float) -> float:
    """How far the ground rises above the site on the side away from a crest."""
    end = sample_before(section, _FACING_REACH * x)
    highest = section.z[section.site]
    for i in range(min(end + 1, section.site), max(end, section.site) + 1):
        highest = max(highest, section.z[i])
    return highest - section.z[section.site]


@inlined()
def _past_the_foot(section: Section, edge: Edge, feature: Array) -> float:
    """0 for a site on the feature or its slopes, to 1 for one out on the low ground beyond them."""
    below, x = feature[SITE_BELOW], feature[X]
    low = ramp(4 * below / (feature[TOP] - feature[BASE]) - 1)  # from a quarter of the way down, to half
    if low == 0:
        return 0.0
    # On an even slope down to the site, the last 15% of the fall takes 15% of the distance. On a floor it takes more.
    last_stretch = falls_to(section, feature[TOP] - 0.85 * below, edge.sample, DOWNWIND if x > 0 else UPWIND) / x
    return low * ramp((abs(last_stretch) - 0.15) / 0.1)
