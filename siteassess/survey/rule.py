"""What the compiled search is given for one direction: a code's rule, and room to work."""

from typing import Any, NamedTuple

from siteassess.notes import Array
from siteassess.survey.surroundings import Plan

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


# The features found for a direction: the one that governs, one that is not the site's own landform, and one that fails
# the code's own conditions.
KEPT, SET_ASIDE, REFUSED = range(3)


class Rule(NamedTuple):
    """A code's formula, for one site and direction. `hills.HillRule` explains the first five."""

    score: Any
    admits: Any
    detail: int
    upwind: Bounds
    downwind: Bounds
    z: float
    parameter: float


class Work(NamedTuple):
    """What is being weighed, and the results so far."""

    plan: Plan
    look_apart: bool  # whether to weigh crests that can only be set aside
    lowest_between: Array  # at each sample upwind, the lowest level between there and the site
    descent: Array  # space for a `Descent`
    feet: Array
    feature: Array
    found: Array  # [KEPT to REFUSED, field]
