"""The compiled search for crests and feet along sections. docs/method.md describes it in words.

Along a section, `s` is the position in metres, positive downwind of the site, and `z` is the ground level.
"""

from functools import partial
from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic

from siteassess.compiled.kernels import helper
from siteassess.notes import Array
from siteassess.survey.sections import RAY_STEP, RAYS, SHORE, extremes

# Fields of a feature.
SCORE = 0
KIND = 1
HEIGHT = 2
HALF = 3  # from the crest upwind to half height
X = 4  # from the crest to the site, positive downwind
WHOLE = 5  # whole upwind slope
LEE = 6  # whole downwind slope
BEARING = 7
TOP = 8  # level of the crest
FOOT = 9  # position of the foot
CUT = 10  # 1 if the data ends on the way down
RIVAL_NEAR = 11  # highest ground above the foot within min(100 H, 3.22 km) further upwind
RIVAL_FAR = 12  # the same within 3.22 km
FIELDS = 13
RIDGE, ESCARPMENT, HILL = range(3)
# How much a rule needs measured: each level adds to the one before.
HALF_HEIGHT, WHOLE_SLOPES, SURROUNDINGS = range(3)

LEVEL = 0.05  # ground flatter than this is not a slope
_FOOT_SPAN = 4.0  # the foot is the lowest ground within this many half-height lengths of the crest
_CLEAR_SPAN = 0.25  # the rise must stay ended for this many half-height lengths
_FAR_SIDE = 1 / 3  # of H: a far side that falls this much makes a ridge, however short it is
_BLUR = 1.5  # cells over which a grid rounds a lip

# Nothing here allocates, so Numba's reference counting, which would double the run time, is off.
OPTIONS = {"error_model": "numpy", "_nrt": False}
_called: Any = partial(helper, **OPTIONS)
_inline: Any = partial(helper, forceinline=True, **OPTIONS)


def _data_of(_context: Any, array: Any) -> Any:
    """A contiguous array as a bare pointer. Indexing then skips the test for a negative index, a fifth of the time."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return context.make_array(signature.args[0])(context, builder, arguments[0]).data

    return types.CPointer(array.dtype)(array), build


_pointer: Any = intrinsic(_data_of)


@_inline()
def _count_below(rising: Array, value: float) -> int:
    """np.searchsorted, which takes Numba ten times as long to compile."""
    low, high = 0, len(rising)
    while low < high:
        middle = (low + high) // 2
        if rising[middle] < value:
            low = middle + 1
        else:
            high = middle
    return low


@_inline()
def _level_at(s: Array, z: Array, at: float, i: int, lo: int, hi: int) -> float:
    """Ground level at a position, searching from sample i; level beyond the ends."""
    while i > lo and s[i] > at:
        i -= 1
    while i < hi and s[i + 1] < at:
        i += 1
    if i == hi or s[i] >= at:
        return z[i]
    return z[i] + (z[i + 1] - z[i]) * (at - s[i]) / (s[i + 1] - s[i])


@_inline()
def _falls_to(s: Array, z: Array, level: float, i: int, end: int, step: int) -> float:
    """Position where the ground first falls to `level`, going from sample i towards `end`."""
    if z[i] <= level:
        return s[i]
    while i != end:
        if z[i + step] <= level:
            return s[i] + (s[i + step] - s[i]) * (z[i] - level) / (z[i] - z[i + step])
        i += step
    return s[end]


@_inline()
def _slope_passes(s: Array, z: Array, i: int, slope: float) -> float:
    """Position near sample i where the slope falls through `slope`. Keeps a crest from hopping between samples."""
    before = (z[i] - z[i - 1]) / (s[i] - s[i - 1])
    after = (z[i + 1] - z[i]) / (s[i + 1] - s[i])
    share = min(max((before - slope) / max(before - after, 1e-9), 0.0), 1.0)
    return (s[i - 1] + s[i] + share * (s[i + 1] - s[i - 1])) / 2


@_inline()
def _place_crest(s: Array, z: Array, lo: int, hi: int, lip: int, top: int, half: float, cell: float) -> Any:
    """Position and level of the crest: the lip, drawn to the summit when that is close behind it."""
    at = _slope_passes(s, z, lip, LEVEL)
    level = max(z[lip], _level_at(s, z, at, lip, lo, hi))
    if top < hi:
        gap = _slope_passes(s, z, top, 0.0) - at
        at += gap * min(max((0.6 - gap / half) / 0.4, 0.0), 1.0)
        level = z[top] if at > s[top] else max(level, _level_at(s, z, at, lip, lo, hi))
    # A grid rounds a sharp edge over about a cell, which would lengthen Lu and lower the speed. Restore the corner.
    # A summit is rounded on both sides, so it needs less.
    grain = max(cell, s[lip + 1] - s[lip])
    falling = (level - _level_at(s, z, at + 2 * grain, lip, lo, hi)) / (2 * grain * LEVEL)
    blur = min(grain * (_BLUR - 0.8 * min(max(falling, 0.0), 1.0)), half / 2)
    near = _level_at(s, z, at - blur, lip, lo, hi)
    slope = (near - _level_at(s, z, at - 2.5 * blur, lip, lo, hi)) / (1.5 * blur)
    if slope > LEVEL:
        at -= max(blur - max(level - near, 0.0) / slope, 0.0) * min((slope - LEVEL) / LEVEL, 1.0)
    return at, level


@_inline()
def _is_ridge(s: Array, z: Array, lo: int, hi: int, top: int, at: float, f: Array) -> bool:
    """Whether the far side falls at over 0.05: on average, or, if it is short, through a good part of H."""
    span = max(3.6 * f[HALF], 4 * f[HEIGHT])
    i = top
    while i < hi and s[i] - at < span:
        drop = f[TOP] - z[i]
        if drop > _FAR_SIDE * f[HEIGHT] and drop > LEVEL * (s[i] - at):
            return True
        i += 1
    return f[TOP] - _level_at(s, z, at + span, i, lo, hi) > LEVEL * span


@_called()
def _measure_slopes(s: Array, z: Array, lo: int, hi: int, lip: int, top: int, f: Array) -> None:
    """Whole slope lengths, taken through nine tenths of the fall so that a long tail does not stretch them."""
    at = -f[X]
    f[WHOLE] = max((at - _falls_to(s, z, f[TOP] - 0.9 * f[HEIGHT], lip, lo, -1)) / 0.9, f[HALF])
    half = _falls_to(s, z, f[TOP] - f[HEIGHT] / 2, top, hi, 1) - at
    span = _FOOT_SPAN * (half if half <= 10 * f[HEIGHT] else max(f[HALF], f[HEIGHT]))
    lowest, i = z[top], top
    while i < hi and s[i] - at < span:
        i += 1
        lowest = min(lowest, z[i])
    drop = min(f[TOP] - lowest, f[HEIGHT])
    f[LEE] = min(max((_falls_to(s, z, f[TOP] - 0.9 * drop, top, hi, 1) - at) / 0.9, 1.0), 40 * f[HEIGHT])


@_called()
def _measure_surroundings(s: Array, z: Array, lo: int, foot: int, rays: Array, distances: Array, f: Array) -> None:
    """Rival features upwind, and whether the ground falls away on every side, which makes a ridge a 3-D hill."""
    base = f[TOP] - f[HEIGHT]
    f[RIVAL_NEAR] = f[RIVAL_FAR] = 0.0
    i = foot
    while i >= lo and -f[X] - s[i] <= 3220 + f[HALF]:
        f[RIVAL_FAR] = max(f[RIVAL_FAR], z[i] - base)
        if -f[X] - s[i] <= 100 * f[HEIGHT] + f[HALF]:
            f[RIVAL_NEAR] = f[RIVAL_FAR]
        i -= 1
    if f[KIND] != RIDGE:
        return
    east, north = f[X] * np.sin(np.radians(f[BEARING])), f[X] * np.cos(np.radians(f[BEARING]))
    radius = 3 * max(f[HALF], 2 * f[HEIGHT])
    for k in range(48):
        e, n = east + radius * np.sin(k * np.pi / 24), north + radius * np.cos(k * np.pi / 24)
        ray = int(np.rint(np.degrees(np.arctan2(e, n)) / RAY_STEP)) % RAYS
        sample = min(_count_below(distances, np.hypot(e, n)), len(distances) - 1)
        if not rays[ray, sample] < f[TOP] - f[HEIGHT] / 2:
            return
    f[KIND] = HILL


@_inline()
def _toe(s: Array, z: Array, lo: int, i: int, noise: float) -> int:
    """Where a slope that goes on upwind of sample i levels out."""
    toe = i
    while i > lo and z[i - 1] - z[toe] < noise / 2 - LEVEL * (s[toe] - s[i - 1]):
        i -= 1
        if z[toe] - z[i] > LEVEL * (s[toe] - s[i]):
            toe = i
    return toe


@_inline()
def _feet(s: Array, z: Array, lo: int, hi: int, lip: int, top: int, relief: float, noise: float, feet: Array) -> int:
    """Fill `feet` with (level, sample) of each foot of a crest, and return their number.

    A trial half-height point moves upwind. While the ground within _FOOT_SPAN of its distance lies more than twice as
    far below the crest, the slope goes on; where that stops being so, there is a foot. If that is only a
    break in the slope, the toe of the gentler slope below it is another.
    """
    crest, at = z[lip], s[lip]
    count, clear, q, foot, toe = 0, lip, lip, lip, -1
    drop = spare = 0.0
    lowest = last_lowest = crest
    for p in range(lip - 1, lo - 1, -1):
        fall, length = crest - z[p], at - s[p]
        if fall < LEVEL * length and fall < noise:
            break  # a bump on level ground, or higher ground upwind
        if fall > drop:
            edge = at - _FOOT_SPAN * length
            while q > lo and s[q - 1] >= edge and z[q - 1] <= z[top]:
                q -= 1
                if z[q] < lowest:
                    lowest, foot = z[q], q
            low = lowest
            if q > lo and s[q - 1] < edge:
                low = min(low, z[q] + (z[q - 1] - z[q]) * (s[q] - edge) / (s[q] - s[q - 1]))
            now = crest - low - 2 * fall
            if now < 0 <= spare:
                level = last_lowest + (low - last_lowest) * spare / (spare - now) if drop > 0 else low
                feet[count, 0], feet[count, 1] = level, foot
                count += 1
                if toe < 0 and crest - level >= noise:
                    toe = _toe(s, z, lo, foot, noise)
                    toe = toe if z[toe] < level - max(0.1 * (crest - level), noise) else -1
            if toe >= 0 and 2 * fall >= crest - z[toe]:  # only now has the crest held good for a feature this large
                feet[count, 0], feet[count, 1] = z[toe], toe
                count, toe = count + 1, -1
            drop, spare, last_lowest = fall, now, low
        if 2 * drop > relief or length > 11 * relief or count >= len(feet) - 1:
            break
        while clear < hi and s[clear + 1] - at <= _CLEAR_SPAN * length:
            clear += 1
            if z[clear] - crest > LEVEL * (s[clear] - at):
                return count  # the rise goes on: for a feature this large, this is a bench and not a crest
    return count


@_inline()
def _longest_half(s: Array, z: Array, lo: int, lip: int, base: float) -> float:
    """The most that Lu can be for a foot at `base`: placing the crest adds under a quarter, and a sample."""
    return 1.25 * (s[lip] - _falls_to(s, z, (z[lip] + base) / 2, lip, lo, -1)) + s[lip + 1] - s[lip] + 0.5


@_inline()
def _weigh_crest(
    s: Array, z: Array, lo: int, hi: int, lip: int, top: int, relief: float, least: float, size: float,
    cell: float, noise: float,
    rays: Array, distances: Array, detail: int, score: Any, height: float, parameter: float,
    feet: Array, f: Array, best: Array,
) -> None:  # fmt: skip
    """Measure a crest against each of its feet, and keep the feature if it beats `best`.

    To do so it must be `least` high, and `size` in Lu or H / 0.9.
    """
    if relief < 0.9 * size and _longest_half(s, z, lo, lip, z[top] - relief) < size:
        return
    for m in range(_feet(s, z, lo, hi, lip, top, relief, noise, feet)):
        base, foot = feet[m, 0], int(feet[m, 1])
        if z[top] - base < least:
            continue
        if z[top] - base < 0.9 * size and _longest_half(s, z, lo, lip, base) < size:
            continue
        half = s[lip] - _falls_to(s, z, (z[lip] + base) / 2, lip, lo, -1)
        at, f[TOP] = _place_crest(s, z, lo, hi, lip, top, max(half, 0.5), cell)
        f[HEIGHT], f[X] = f[TOP] - base, -at
        f[HALF] = max(at - _falls_to(s, z, f[TOP] - f[HEIGHT] / 2, lip, lo, -1), 0.5)
        f[KIND] = ESCARPMENT
        if f[HEIGHT] < noise or (detail == HALF_HEIGHT and score(f, height, parameter) <= best[SCORE]):
            continue
        f[KIND] = RIDGE if _is_ridge(s, z, lo, hi, top, at, f) else ESCARPMENT
        if detail >= WHOLE_SLOPES:
            _measure_slopes(s, z, lo, hi, lip, top, f)
        if detail >= SURROUNDINGS:
            _measure_surroundings(s, z, lo, foot, rays, distances, f)
        f[SCORE] = score(f, height, parameter)
        if f[SCORE] > best[SCORE] + 1e-9:
            f[FOOT] = _falls_to(s, z, base + 0.02 * f[HEIGHT], lip, lo, -1)
            falling = z[min(lo + 2, hi)] - z[lo] > 0.02 * (s[min(lo + 2, hi)] - s[lo])
            f[CUT] = foot == lo and falling and abs(z[lo]) > SHORE
            for field in range(FIELDS):
                best[field] = f[field]


@_inline()
def _matters_within(bounds: Array, side: int, relief: float, best: float) -> float:
    """Distance beyond which no feature as high as `relief` can beat `best`."""
    return relief * min(bounds[side], bounds[2 + side] / max(best, 1e-12))


@_inline()
def _relief(z: Array, lo: int, lip: int, top: int) -> float:
    """The greatest H a crest can have: its height over the lowest ground before anything higher upwind."""
    i, lowest = lip, z[lip]
    while i > lo and z[i - 1] <= z[top]:
        i -= 1
        lowest = min(lowest, z[i])
    return z[top] - lowest


def search(
    rays: Array, distances: Array, cell: float, noise: Array, heights: Array, parameter: Array,
    score: Any, bounds: Array, detail: int, found: Array, positions: Array, rises: Array, levels: Array, lips: Array,
    rims: Array, feet: Array, f: Array,
) -> None:  # fmt: skip
    """Keep in `found` the best-scoring feature on any section of each direction.

    `hills` compiles this. `rises` is LEVEL times each step of `positions`. It allocates nothing:
    `levels`, `lips`, `rims`, `feet` and `f` are scratch space.
    """
    mid = len(distances) - 1
    s, rise, z, listed = _pointer(positions), _pointer(rises), _pointer(levels), _pointer(lips)
    per_direction = RAYS // parameter.shape[1]
    for site in range(len(rays)):
        if np.isnan(rays[site, 0, 0]):
            continue
        for ray in range(RAYS):
            end = mid
            while np.isnan(rays[site, ray, end]):
                end -= 1
            rims[ray, 0] = end
            rims[ray, 1], rims[ray, 2] = extremes(rays[site, ray], end + 1)
        for direction in range(parameter.shape[1]):
            best = found[site, direction]
            for turn in range(per_direction + 1):  # from the centre outwards, so that the centre wins a tie
                up = (direction * per_direction + (turn + 1) // 2 * (1 if turn % 2 else -1)) % RAYS
                down = (up + RAYS // 2) % RAYS
                base = min(rims[up, 1], rims[down, 1])
                before, after = rims[up, 2] - rims[up, 1], rims[down, 2] - base  # the most H can be on each side
                if max(before, after) < noise[site]:
                    continue
                lo, hi = mid - int(rims[up, 0]), mid + int(rims[down, 0])
                upwind, downwind = _pointer(rays[site, up]), _pointer(rays[site, down])
                for j in range(mid + 1):
                    z[j] = upwind[mid - j]
                for j in range(mid + 1):
                    z[mid + j] = downwind[j]
                first = max(mid - _count_below(distances, _matters_within(bounds, 1, before, best[SCORE])), lo + 1)
                while lo + 1 < first < hi and z[first] > z[first - 1]:
                    first -= 1
                last = min(mid + _count_below(distances, _matters_within(bounds, 0, after, best[SCORE])) + 6, hi)
                f[BEARING] = up * RAY_STEP
                count = 0
                for i in range(first, last):  # without a branch, which the processor could not predict
                    listed[count] = i
                    here = z[i]
                    count += (here - z[i - 1] >= rise[i - 1]) & (z[i + 1] - here < rise[i])
                for lip in lips[:count]:
                    top = lip
                    while top < hi and z[top + 1] > z[top]:
                        top += 1
                    blur = _BLUR * max(cell, s[lip + 1] - s[lip])
                    gap = max(-s[min(top + 1, hi)], s[lip - 1] - blur)
                    side = int(lip <= mid)
                    least = max(gap / _matters_within(bounds, side, 1.0, best[SCORE]), noise[site])
                    if z[top] - (rims[up, 1] if side else base) < least:
                        continue
                    relief = _relief(z, lo, lip, top)
                    if detail == HALF_HEIGHT and z[lip] - z[mid] > max(_FAR_SIDE * relief, LEVEL * (blur - s[lip - 1])):
                        side = 0  # the ground has fallen away before the site, so this can only count as a ridge
                        least = max(gap / _matters_within(bounds, side, 1.0, best[SCORE]), least)
                    if relief >= least:
                        _weigh_crest(
                            s, z, lo, hi, lip, top, relief, least, gap / bounds[4 + side], cell, noise[site],
                            rays[site], distances, detail, score, heights[site], parameter[site, direction],
                            feet, f, best,
                        )  # fmt: skip
