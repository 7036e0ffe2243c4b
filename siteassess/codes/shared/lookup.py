"""Reading tables of pressure coefficients. Beyond a table's range its end values hold; callers refuse what may not."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

Cell = float | tuple[float, float]  # one value, or two load cases


def linear(x: float, table: Mapping[float, float]) -> float:
    return float(np.interp(x, list(table), list(table.values())))


def log_linear(area: float, small: float, first: float, large: float, second: float) -> float:
    """`first` up to the small area and `second` from the large, linear in the logarithm between."""
    return linear(math.log10(area), {math.log10(small): first, math.log10(large): second})


def weights(x: float, keys: Sequence[float]) -> list[tuple[int, float]]:
    """The one or two places in `keys` that x lies between, each with its share."""
    position = float(np.interp(x, keys, range(len(keys))))
    below = math.floor(position + 1e-9)
    share = position - below
    return [(below, 1.0)] if share < 1e-9 else [(below, 1 - share), (below + 1, share)]


def blend(cells: Sequence[tuple[Cell, float]]) -> tuple[float, ...]:
    """Interpolate first values with first and second with second. A lone value serves for both.

    Values of opposite sign are never mixed: one that would lessen the case counts as zero.
    """
    pairs = [cell if isinstance(cell, tuple) else (cell, cell) for cell, _ in cells]
    firsts = [first for first, _ in pairs]
    seconds = [second for _, second in pairs]
    if min(firsts) < 0:
        firsts = [min(value, 0) for value in firsts]
    if max(seconds) > 0:
        seconds = [max(value, 0) for value in seconds]
    shares = [share for _, share in cells]
    first, second = (round(float(np.dot(values, shares)), 12) for values in (firsts, seconds))
    return (first,) if first == second else (first, second)


def two_way(
    row: float, column: float, columns: Sequence[float], table: Mapping[float, Sequence[Cell]]
) -> tuple[float, ...]:
    rows = list(table.values())
    return blend(
        [(rows[i][j], down * across) for i, down in weights(row, list(table)) for j, across in weights(column, columns)]
    )


def bands(tops: Sequence[float], start: float = 0.0) -> list[tuple[float, float]]:
    """Each stretch between rising limits, from `start`."""
    kept = [top for top in tops if top > start]
    return list(zip([start, *kept], kept, strict=False))


def in_heights(low: float, high: float, symbol: str = "h") -> str:
    """Such as "1h to 2h", for limits that are multiples of a height."""
    if math.isinf(high):
        return f"beyond {low:g}{symbol}"
    return f"{low:g}{symbol} to {high:g}{symbol}" if low else f"0 to {high:g}{symbol}"
