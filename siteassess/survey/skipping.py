"""Tests that a crest cannot govern, so that it need not be measured. They only save time. Compiled."""

from typing import NamedTuple

from siteassess.compiled.tuning import inlined
from siteassess.survey.crests import BLUR, Edge
from siteassess.survey.profile import LEVEL, UPWIND, Section, falls_to, grain, least_dip

_UNBOUNDED = 1e9


class Bounds(NamedTuple):
    """Upper bounds of a code's speed-up on one side of a crest.

    There is none beyond `reach` H, and it is at most `strength` H / |x|. With L = max(Lu, `aspect` H), it is also at
    most `gain` H / L (1 - |x| / (`span` L)). Under a rule of whole slopes, `far_strength` replaces `strength` beyond
    twice the length of the far side.
    """

    reach: float = _UNBOUNDED
    strength: float = _UNBOUNDED
    aspect: float = 0.0
    gain: float = _UNBOUNDED
    span: float = _UNBOUNDED
    far_strength: float = _UNBOUNDED


@inlined()
def reach(bounds: Bounds, target: float) -> float:
    """The distance, in H, beyond which no feature can score over a target."""
    return min(bounds.reach, bounds.strength / max(target, 1e-12))


@inlined()
def least_distance(section: Section, edge: Edge) -> float:
    """The least that |x| can be, wherever the crest is placed."""
    s = section.s
    return max(-s[edge.summit + 1], s[edge.sample - 1] - BLUR * grain(section, edge.sample), 0.0)


@inlined()
def is_far_behind(section: Section, edge: Edge, greatest: float, distance: float) -> bool:
    """Whether the site is beyond twice the far side of every feature with this edge, as that ends at a valley."""
    s, z = section.s, section.z
    valley = least_dip(section, greatest)
    longest = 0.9 * distance / 2 + s[edge.sample - 1] - BLUR * grain(section, edge.sample)
    i = edge.summit
    lowest = z[i]
    while i < section.last and s[i + 1] < longest:
        i += 1
        lowest = min(lowest, z[i])
        if z[i] - lowest > valley:
            return True
    return False


@inlined()
def longest_half(section: Section, edge: Edge, bounds: Bounds, H: float, target: float) -> float:
    """The Lu beyond which a feature so high is too gentle to score over a target, or to count under any code."""
    return H * min(1.25 * bounds.gain / max(target, 1e-12), 0.55 / LEVEL) + 3 * grain(section, edge.sample)


@inlined()
def least_half_length(section: Section, edge: Edge, base: float) -> float:
    """The least that Lu can be for a foot at a level, wherever the crest is placed."""
    i = edge.sample
    half_height = falls_to(section, (section.z[edge.summit] + base) / 2, i, UPWIND)
    return section.s[i - 1] - BLUR * grain(section, i) - half_height


@inlined()
def most_half_length(section: Section, edge: Edge, length: float) -> float:
    """The most that Lu can be once the crest is placed, if it is `length` from the edge itself."""
    s, i = section.s, edge.sample
    return length + min(s[edge.summit + 1] - s[i], 0.25 * length + s[i + 1] - s[i]) + 0.5


@inlined()
def zone(bounds: Bounds, H: float, half_length: float) -> float:
    """The distance beyond which a feature no larger than this has no effect."""
    return bounds.span * max(half_length, bounds.aspect * H)


@inlined()
def could_score(bounds: Bounds, H: float, half_lengths: tuple[float, float], distance: float, target: float) -> bool:
    """Whether a feature no higher than H, with Lu in a range, could score over a target."""
    shortest, longest = half_lengths
    length = zone(bounds, H, longest)
    return bounds.gain * H * (length - distance) > target * max(shortest, bounds.aspect * H) * length
