"""The list of codes: the one place outside a code's own package that names it."""

import importlib
from collections.abc import Iterator
from typing import TYPE_CHECKING

from siteassess.errors import InputError

if TYPE_CHECKING:
    from siteassess.codes.framework.base import Code
    from siteassess.codes.framework.design import Design

# Each is a package here whose code.py has a CODE, imported on first use. The first is the default for typed inputs.
BUILT_IN = ("asnzs1170", "sans10160", "en1991", "asce7", "is875", "aij", "cp3")
_registered: "dict[str, Code]" = {}


def register(code: "Code") -> None:
    """Add a code that lives outside this package, for this process."""
    if code.name in code_names():
        raise InputError(f"There is already a code named {code.name!r}.")
    _registered[code.name] = code


def code_names() -> tuple[str, ...]:
    return (*BUILT_IN, *_registered)


def get_code(name: str) -> "Code":
    if name in BUILT_IN:
        return importlib.import_module(f"siteassess.codes.{name}.code").CODE
    if name not in _registered:
        raise InputError(f"Unknown code {name!r}. Choose from {', '.join(code_names())}.")
    return _registered[name]


def code_of(design: "Design") -> "Code":
    """Of a design whose code is filled in."""
    return get_code(str(design.code)).under(design)


def all_codes() -> "Iterator[Code]":
    return map(get_code, code_names())


def default_code(region: str | None, local: str = "") -> "Code":
    """The code whose map has a region, else the `local` one if the region may be its annex's, else the first."""
    if region:
        for code in all_codes():
            if code.region_map and region in code.region_map.names:
                return code
    return get_code(local if local and get_code(local).annexes else BUILT_IN[0])
