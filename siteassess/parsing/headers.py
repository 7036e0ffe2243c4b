"""Finding a table's header among its first rows. It may lie under a title block, and take two rows."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

Lines = list[tuple[int, list[Any]]]


@dataclass(frozen=True)
class Header:
    names: list[str]
    first: int  # positions among the rows that were searched
    last: int
    known: int  # how many of its names are understood


@dataclass(frozen=True)
class Wanted:
    fits: Callable[[list[str]], bool]  # whether a header has the columns that are needed
    knows: Callable[[str], bool]  # whether one heading is understood

    def header(self, names: list[str], first: int, last: int) -> Header | None:
        return Header(names, first, last, sum(map(self.knows, set(names)))) if self.fits(names) else None


def as_names(cells: list[Any]) -> list[str]:
    return ["" if cell is None else str(cell).strip().lstrip("\ufeff") for cell in cells]


def _joined(upper: list[str], lower: list[str], wanted: Wanted) -> list[str]:
    """A group's heading, such as "Site" over "lat", is dropped where the name is clear only without it."""
    width = max(len(upper), len(lower))
    names = []
    for above, below in zip(upper + [""] * (width - len(upper)), lower + [""] * (width - len(lower)), strict=True):
        both = " ".join(dict.fromkeys(filter(None, (above, below))))
        names.append(below if wanted.knows(below) and not wanted.knows(both) else both)
    return names


def _on_two_rows(rows: Lines, first: int, wanted: Wanted) -> Header | None:
    if not 0 <= first < len(rows) - 1:
        return None
    upper, lower = (as_names(cells) for _, cells in rows[first : first + 2])
    has_data = any(re.search(r"\d", re.sub(r"\(.*?\)|\[.*?\]", "", name)) for name in lower)
    return None if has_data else wanted.header(_joined(upper, lower, wanted), first, first + 1)


def _rank(header: Header) -> tuple[int, int, int]:
    """A title line such as "Address, 1 High Street" knows fewer names, or holds a number. Else the first wins."""
    return header.known, -sum(name[:1].isdigit() for name in header.names), -header.first


def find_header(rows: Lines, wanted: Wanted) -> Header | None:
    singles = [wanted.header(as_names(cells), k, k) for k, (_, cells) in enumerate(rows)]
    best = max(filter(None, singles), key=_rank, default=None)
    if best is None:
        return max(filter(None, (_on_two_rows(rows, k, wanted) for k in range(len(rows)))), key=_rank, default=None)
    below = _on_two_rows(rows, best.first, wanted)
    if below and _says_more(below, best, wanted):
        return below
    above = _on_two_rows(rows, best.first - 1, wanted)
    return above if above and above.known > best.known else best


def _says_more(two_rows: Header, one_row: Header, wanted: Wanted) -> bool:
    """Whether the second row names more columns or gives a unit, and so is not a site or a subtitle."""
    changed = [new for old, new in zip(one_row.names, two_rows.names, strict=False) if wanted.knows(old) and new != old]
    return two_rows.known > one_row.known or any(wanted.knows(name) or name.endswith((")", "]")) for name in changed)
