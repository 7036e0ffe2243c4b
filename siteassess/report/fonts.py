"""Fonts for the PDF: enough of them to print whatever script a job is named in."""

import importlib.util
import unicodedata
from collections.abc import Iterator
from functools import cache
from pathlib import Path

import matplotlib
from fontTools.ttLib import TTFont, TTLibError
from matplotlib.font_manager import findSystemFonts

REGULAR, BOLD = (
    Path(matplotlib.get_data_path()) / "fonts" / "ttf" / f"DejaVuSans{style}.ttf" for style in ("", "-Bold")
)
_PACKAGES = ("fontpkg_noto_sans_devanagari", "noto_cjk_sans_jp_regular")


@cache
def _characters(path: Path) -> frozenset[int]:
    try:
        with TTFont(path, lazy=True) as font:
            return frozenset(font.getBestCmap() or ()) if "glyf" in font or "CFF " in font else frozenset()
    except (TTLibError, OSError, KeyError):
        return frozenset()


def _candidates() -> Iterator[Path]:
    for package in _PACKAGES:
        if (spec := importlib.util.find_spec(package)) and spec.origin:
            yield from Path(spec.origin).parent.rglob("*.[ot]tf")
    yield from sorted(map(Path, findSystemFonts()), key=lambda path: ("Regular" not in path.name, path.name))


def fallbacks(text: str) -> tuple[list[Path], dict[int, str]]:
    """The further fonts that a text needs, and a visible stand-in for each character that none has."""
    missing = {ord(c) for c in set(text) if c != "\n"} - _characters(REGULAR)
    spaces = {code: " " for code in missing if unicodedata.category(chr(code)) in ("Cc", "Cf")}
    missing -= set(spaces)
    fonts = []
    candidates = _candidates()
    while missing and (path := next(candidates, None)):
        if missing & _characters(path):
            fonts.append(path)
            missing -= _characters(path)
    return fonts, spaces | {code: f"[U+{code:04X}]" for code in missing}
