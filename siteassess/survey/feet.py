"""The feet of a crest. Hills sit on hills, so there may be several. Compiled; docs/method.md has it in words.

A foot that only just is one has a *share* below 1, and only that share of its rise counts as H. So a small change in
the ground never makes a foot appear whole.
"""

from typing import NamedTuple

from siteassess.compiled.tuning import inlined
from siteassess.notes import Array
from siteassess.survey.crests import Edge
from siteassess.survey.profile import LEVEL, Section, level_at, ramp, sample_before, valley_depth

FOOT_SPAN = 4.0  # a foot is the lowest ground within this many Lu of the crest
_NEAR_MISS = 0.2  # of the rise: ground that misses that test by less is a foot in part
_TOE_NEAR, _TOE_FAR = 5.5, 7.5  # Lu from the crest: a toe counts in full up to the first, and not past the second
_BENCH = 0.1  # of the rise: a bench or dip that stands this far out of the slope ends it
_STRIDE = 5  # a trial point moves on by a sample, and by a fifth of those that it has passed
_SAME = 0.05  # of the rise: feet closer than this in level are one
FOOT_LEVEL, FOOT_SHARE = range(2)  # the columns of a list of feet


class Descent(NamedTuple):
    """The ground upwind of an edge, as far as anything higher than its summit, or the lowest ground of all."""

    lowest: Array  # at each sample, the lowest level between there and the edge
    first: int  # the furthest sample
    height: float  # the most that H can be


@inlined()
def descend(section: Section, edge: Edge, bottom: float, lowest: Array) -> Descent:
    """No ground upwind of the edge is below `bottom`."""
    z = section.z
    top = z[edge.summit]
    i = edge.sample
    low = lowest[i] = z[i]
    while i > section.first and z[i - 1] <= top and low > bottom:
        i -= 1
        low = min(low, z[i])
        lowest[i] = low
    return Descent(lowest, i, top - low)


@inlined()
def list_feet(section: Section, edge: Edge, descent: Descent, longest: float, feet: Array) -> int:
    """Fill `feet`, and return their number. Those with Lu over `longest` may be left out."""
    if _is_bump(section, edge, descent):
        return 0
    count = _add_slope_ends(section, edge, descent, longest, feet)
    return _add_toes(section, edge, descent, longest, feet, count)


@inlined()
def nearness(distance: float, half_length: float) -> float:
    """The share of a foot at a distance from the crest: one far out on a gentle apron is not this feature's."""
    return ramp((_TOE_FAR - distance / half_length) / (_TOE_FAR - _TOE_NEAR))


@inlined()
def _is_bump(section: Section, edge: Edge, descent: Descent) -> bool:
    """Whether the edge is only a bump on level ground: the slope ends before it has fallen by more than the noise."""
    s, z, i = section.s, section.z, edge.sample
    for j in range(i - 1, descent.first - 1, -1):
        fall = z[i] - z[j]
        if fall >= section.noise:
            return False
        if fall < LEVEL * (s[i] - s[j]):
            break
    return True


@inlined()
def _add(feet: Array, count: int, level: float, share: float) -> int:
    """Add a foot to the list, and return the list's length."""
    if share <= 0 or count == len(feet):
        return count
    feet[count, FOOT_LEVEL] = level
    feet[count, FOOT_SHARE] = share
    return count + 1


@inlined()
def _add_slope_ends(section: Section, edge: Edge, descent: Descent, longest: float, feet: Array) -> int:
    """Feet by the FOOT_SPAN test.

    A trial half-height point moves upwind. While the ground within FOOT_SPAN of its distance lies more than twice as
    far below the crest, the slope goes on; where that stops being so, there is a foot.
    """
    s, lowest = section.s, descent.lowest
    crest, position = section.z[edge.sample], s[edge.sample]
    count = 0
    last_fall = last_excess = 0.0
    last_low = crest
    closing = False  # whether the excess was nearing zero
    trial = edge.sample
    while trial > descent.first:
        trial = max(trial - 1 - (edge.sample - trial) // _STRIDE, descent.first)
        fall = crest - lowest[trial]
        if fall == last_fall and not closing:
            continue  # in a dip
        length = position - s[trial]
        limit = max(position - FOOT_SPAN * length, s[descent.first])
        low = min(lowest[sample_before(section, limit) + 1], level_at(section, limit))
        excess = crest - low - 2 * fall  # how much further the ground falls than this half height implies
        same_side = (excess < 0) == (last_excess < 0)
        if excess < 0 <= last_excess:
            level = last_low + (low - last_low) * last_excess / (last_excess - excess) if last_fall > 0 else low
            count = _add(feet, count, level, 1.0)
        elif closing and same_side and abs(excess) >= abs(last_excess):
            share = ramp(1 - abs(last_excess) / (_NEAR_MISS * (crest - last_low)))
            count = _add(feet, count, max(last_low, crest - 2 * last_fall), share)
        if 2 * fall > descent.height or length > longest:
            break  # no foot is left, or the slope is too gentle
        closing = same_side and abs(excess) < abs(last_excess)
        last_fall, last_excess, last_low = fall, excess, low
    return count


@inlined()
def _add_toes(section: Section, edge: Edge, descent: Descent, longest: float, feet: Array, count: int) -> int:
    """Feet where the slope levels out: at a bench, a valley floor, the plain or the water. None is past a valley."""
    s, z = section.s, section.z
    crest = z[edge.sample]
    first = max(descent.first, sample_before(section, s[edge.sample] - _TOE_FAR * longest))
    valley = valley_depth(section, descent.height)
    bottom = z[edge.summit] - descent.height
    toe = edge.sample
    bench = 0.0  # how far the ground since the toe has stood above a LEVEL slope down from it
    for i in range(toe - 1, first - 1, -1):
        above = z[i] - z[toe] + LEVEL * (s[toe] - s[i])
        if above >= 0:
            bench = max(bench, above)
            if z[i] - descent.lowest[i] > valley or z[i] - above < bottom:
                break  # at a valley, or no ground is low enough to carry the slope on
            continue
        if bench > section.noise / 2:
            share = ramp(2 * bench / max(_BENCH * (crest - z[toe]), section.noise) - 1)
            count = _add_if_new(feet, count, crest, z[toe], share)
        toe, bench = i, 0.0
    return _add_if_new(feet, count, crest, z[toe], 1.0)


@inlined()
def _add_if_new(feet: Array, count: int, crest: float, level: float, share: float) -> int:
    for row in range(count):
        if abs(feet[row, FOOT_LEVEL] - level) < _SAME * (crest - level) and feet[row, FOOT_SHARE] >= share:
            return count
    return _add(feet, count, level, share)
