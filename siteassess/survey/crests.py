"""Where a face ends: finding crests on a section, and placing each exactly. Compiled; docs/method.md has it in words.

An *edge* is a sample at which a face may end. Whether it is a crest, and just where, depends on the size of the
feature, so that is settled once for each foot.
"""

from typing import NamedTuple

from siteassess.compiled.tuning import inlined
from siteassess.notes import Array
from siteassess.survey.profile import LEVEL, UPWIND, Section, cell_slope, falls_to, grain, level_at, ramp, sample_before

BLUR = 1.5  # cells over which a grid rounds an edge
LOOKS_BACK = 6  # samples before an edge that are read in finding it
_SHARP = 0.04  # a bend is sharp if the slope falls this much from one cell to the next
_SUMMIT_SAMPLES = 8  # how far behind a break a summit is looked for
# The ground behind a crest may rise at LEVEL plus a part of the face's slope: freely up to the first part, and not at
# all past the second.
_GENTLE, _STEEP = 0.2, 0.5
_ROUNDING = 0.2  # of the face's slope: if the first ground behind is this much steeper than the rest, it is still face
_BULGE = 0.06  # of the rise: so it is if it stands this far above the line of the rest


class Edge(NamedTuple):
    sample: int
    summit: int  # the sample at which the ground behind stops rising; the edge itself if it rises on
    back_slope: float  # of the ground just behind; 0 if it falls


class Crest(NamedTuple):
    position: float
    level: float


@inlined()
def list_edges(section: Section, start: int, stop: int, edges: Array) -> int:
    """Fill `edges` with the samples from `start` to `stop` at which a face may end, and return their number.

    A *lip* is where the slope drops below LEVEL. A *break* is where a sharp convex bend ends, with the ground still
    rising but at about half the face's slope or less. There is no `if` here, as the processor could not predict it.
    """
    for i in range(start, stop):
        face = max(cell_slope(section, i - 4), cell_slope(section, i - LOOKS_BACK))
        behind = cell_slope(section, i)
        bend = cell_slope(section, i - 2) - behind
        next_bend = cell_slope(section, i - 1) - cell_slope(section, i + 1)
        is_lip = section.slope[i] < LEVEL
        is_break = (bend >= _SHARP) & (next_bend < _SHARP) & (behind < LEVEL + face / 2)
        edges[i] = (section.slope[i - 1] >= LEVEL) & (is_lip | is_break)
    count = 0
    for i in range(start, stop):
        is_edge = edges[i]
        edges[count] = i
        count += is_edge
    return count


@inlined()
def _face_ends_at(back_slope: float) -> float:
    """The slope below which the ground is no longer the face."""
    return max(LEVEL, back_slope + LEVEL / 2)


@inlined()
def edge_at(section: Section, i: int) -> Edge:
    """For a sample that `list_edges` gave."""
    is_lip = section.slope[i] < LEVEL
    furthest = section.last if is_lip else min(i + _SUMMIT_SAMPLES, section.last)
    summit = i
    while summit < furthest and section.slope[summit] > 0:
        summit += 1
    if summit == furthest and not is_lip:
        summit = i
    back_slope = max(cell_slope(section, i), 0.0)
    if is_lip:
        back_slope = min(back_slope, LEVEL)
    earliest = max(i - 2, section.first + 1)
    while i > earliest and section.slope[i - 1] < _face_ends_at(back_slope):
        i -= 1  # back to the last sample of the face
    return Edge(i, summit, back_slope)


@inlined()
def _slope_passes(section: Section, i: int, slope: float) -> float:
    """Position near sample i where the slope falls through a value. Keeps a crest from hopping between samples."""
    s = section.s
    before, after = section.slope[i - 1], section.slope[i]
    part = ramp((before - slope) / max(before - after, 1e-9))
    return (s[i - 1] + s[i] + part * (s[i + 1] - s[i - 1])) / 2


@inlined()
def rough_half_length(section: Section, edge: Edge, base: float) -> float:
    """Lu for a foot at a level, measured from the edge itself before the crest is placed."""
    i = edge.sample
    return section.s[i] - falls_to(section, (section.z[i] + base) / 2, i, UPWIND)


@inlined()
def place_crest(section: Section, edge: Edge, half_length: float) -> Crest:
    """The edge, drawn to the summit when that is close behind it, with its corner restored."""
    i, summit, back_slope = edge
    position = _slope_passes(section, i, _face_ends_at(back_slope))
    top_produced = section.z[i] + back_slope * min(position - section.s[i], 0.0)
    level = max(level_at(section, position), top_produced)
    if summit < section.last and section.slope[summit] <= 0:
        gap = _slope_passes(section, summit, 0.0) - position
        pull = ramp((0.6 - gap / half_length) / 0.4)  # all the way from 0.2 Lu, and not at all from 0.6 Lu
        position += pull * gap
        back_slope *= 1 - pull
        level = section.z[summit] if position > section.s[summit] else max(level, level_at(section, position))
    return _restore_corner(section, i, Crest(position, level), back_slope, half_length)


@inlined()
def _restore_corner(section: Section, i: int, crest: Crest, back_slope: float, half_length: float) -> Crest:
    """A grid rounds a sharp edge off, which lengthens Lu and lowers the speed. Produce the face to meet the top."""
    position, level = crest
    cell = grain(section, i)
    # A summit is rounded on both sides, so it needs less.
    falling = ramp((level - level_at(section, position + 2 * cell)) / (2 * cell * LEVEL))
    blur = min(cell * (BLUR - 0.8 * falling), half_length / 2)
    on_face = level_at(section, position - blur)
    steeper = (on_face - level_at(section, position - 2.5 * blur)) / (1.5 * blur) - back_slope
    if steeper <= LEVEL:
        return crest
    below_top = max(level - back_slope * blur - on_face, 0.0)
    shift = max(blur - below_top / steeper, 0.0) * ramp((steeper - LEVEL) / LEVEL)
    level -= back_slope * shift
    # A cliff's height is that of its top, which the grid shows a little way back from the edge.
    top_above = min(max(level_at(section, position + 2 * cell) - level, 0.0), 4 * LEVEL * cell)
    return Crest(position - shift, level + top_above * ramp(2 * steeper - 1))


@inlined()
def _bulge(section: Section, edge: Edge, crest: Crest, slope: float, end: float) -> float:
    """How far the ground behind a crest, up to a position, stands above a slope from it."""
    most = 0.0
    for i in range(edge.sample + 1, sample_before(section, end) + 1):
        most = max(most, section.z[i] - crest.level - slope * max(section.s[i] - crest.position, 0.0))
    return most


@inlined()
def crest_share(section: Section, edge: Edge, crest: Crest, face_slope: float, half_length: float) -> float:
    """How much of the rise counts as H: 1 at a true crest, fading to 0 where the face only eases.

    It fades so that a small change in the ground never makes a crest appear whole.
    """
    position, level = crest
    cell = grain(section, edge.sample)
    length = max(half_length, BLUR * cell)

    # The ground behind, for one Lu, must be much gentler than the face.
    behind = (level_at(section, position + length) - level) / length
    as_level = min(LEVEL, face_slope / 3)  # a face that is itself barely a slope does not end where it eases a little
    ended = ramp((_STEEP - (behind - as_level) / face_slope) / (_STEEP - _GENTLE))
    if ended == 0:
        return 0.0

    # It must not still be rounding over towards a summit.
    start = (
        position + cell * (1 + ramp(2 * face_slope - 1)) / 2
    )  # past the grid's own rounding, which shows more on a cliff
    third = length / 3
    at_third = level_at(section, start + third)
    first = (at_third - level_at(section, start)) / third
    rest = (level_at(section, start + length) - at_third) / (2 * third)
    straight = ramp(1 - (first - max(rest, LEVEL)) / (_ROUNDING * face_slope))
    bulge = _bulge(section, edge, crest, LEVEL + max(rest, 0.0), start + third)
    straight = min(straight, ramp(1 - bulge / (_BULGE * 2 * face_slope * half_length)))

    # The face must come right up to it: a bump on a cliff's top is not the cliff's crest.
    front_length = max(third, BLUR * cell)
    front = (level - level_at(section, position - front_length)) / front_length
    on_the_edge = ramp((front / face_slope - 0.1) / 0.15)

    # Where the ground behind rises at over LEVEL, the slope must drop at the crest by half that of the face.
    back = max(edge.back_slope, behind)
    sharp = ramp(4 * (front - back) / face_slope - 1)
    flat = ramp(2 - back / LEVEL)
    return ended * straight * on_the_edge * max(sharp, flat)
