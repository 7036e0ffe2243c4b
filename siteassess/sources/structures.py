"""Which footprints are of solid buildings that stand on the ground, by their attributes."""

import re
from collections.abc import Callable

import numpy as np

from siteassess.notes import Array
from siteassess.parsing.tables import key

_NOT_SOLID = {
    "no", "roof", "carport", "canopy", "shelter", "pergola", "construction", "proposed", "ruins", "demolished",
    "collapsed", "tent", "greenhouse", "glasshouse", "bridge", "underground", "tree", "trees", "treerow", "hedge",
    "wood", "forest", "vegetation", "destroyed", "razed", "removed", "planned",
}  # fmt: skip
_NOT_THERE = re.compile(
    r"demoli|removed|razed|destroy|propos|planned|under.?(construction|ground)|^construction$|retired"
)
_YES = ("true", "yes", "1", "y", "t")


def _number(text: str) -> float:
    found = re.match(r"-?\d+(\.\d+)?", text.strip())
    return float(found[0]) if found else 0.0


def _is_set(text: str) -> bool:
    return key(text) not in ("", "no", "false", "0", "n", "f", "none", "nan", "nat", "null")


# The names of an attribute, and the test of its text that rules a footprint out.
RULES: dict[tuple[str, ...], Callable[[str], bool]] = {
    ("natural",): lambda text: text in ("tree", "tree_row", "wood", "scrub"),
    ("is_underground", "is_undergr", "underground", "ruins"): lambda text: text.lower() in _YES,
    ("location",): lambda text: key(text) in ("underground", "underwater", "overhead", "roof", "rooftop"),
    ("parking",): lambda text: text == "underground",
    ("layer", "level"): lambda text: bool(re.fullmatch(r"-\d", text)),
    ("wall",): lambda text: text == "no",
    ("min_height", "building:min_height"): lambda text: _number(text) >= 2,
    ("building:min_level", "min_level", "min_floor"): lambda text: _number(text) >= 1,
    ("status", "lifecycle", "lifecycle_stage", "building_status", "lststatype"): lambda text: bool(
        _NOT_THERE.search(text.lower())
    ),
    (
        "demolished", "demolished:building", "razed:building", "destroyed:building", "removed:building", "was:building",
        "demolition_date", "date_demolished", "demolition", "end_lifespan",
    ): _is_set,
}  # fmt: skip
ATTRIBUTES = [name for names in RULES for name in names]


def _each(texts: Array, test: Callable[[str], bool]) -> Array:
    failing = {text for text in set(texts) if text and test(text)}
    return np.array([text in failing for text in texts], bool) if failing else np.zeros(len(texts), bool)


def is_solid(kind: Array, attributes: dict[str, Array]) -> Array:
    """`kind` is each footprint's building type, and `attributes` any of ATTRIBUTES that its source has, as text."""
    ruled_out = _each(kind, lambda text: key(text) in _NOT_SOLID)
    for names, test in RULES.items():
        for name in set(names) & set(attributes):
            ruled_out |= _each(attributes[name], test)
    return ~ruled_out
