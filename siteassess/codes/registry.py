"""The wind codes. Numbers in, factors out. To add one, write a module with a `CODE` and list it here."""

import importlib

from siteassess.codes.framework.base import Code
from siteassess.errors import InputError

NAMES = ("asnzs1170", "sans10160", "en1991", "asce7", "is875", "aij", "cp3")


def get_code(name: str) -> Code:
    if name not in NAMES:
        raise InputError(f"Unknown code {name!r}. Choose from {', '.join(NAMES)}.")
    return importlib.import_module(f"siteassess.codes.{name}.code").CODE
