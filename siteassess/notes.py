"""What travels with a result besides its numbers: warnings and data credits."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from siteassess.records import SiteWarning

Array = NDArray[Any]
Where = Array | np.bool | bool  # by site, or for all of them
WORTH_CHECKING = 0.02  # of the governing speed


@dataclass(frozen=True)
class Flag:
    """A warning over a set of sites. A message that differs by site is a function of the site's index.

    It is a note unless `check` is set. Where the doubt can be put in numbers, `otherwise` gives the speeds that would
    follow, as [site, direction]; `weighed` then makes it a check at the sites where that matters.
    """

    code: str
    text: str | Callable[[int], str]
    where: Where = True
    check: Where = False
    otherwise: Callable[[], Array] | None = None
    beyond_doubt: Where = False  # where it stays a note, whatever its effect
    effect: Array | None = None  # [site]: the change in the governing speed, m/s

    def applies(self, site: int) -> bool:
        return _at(self.where, site)

    def message(self, site: int) -> str:
        return self.text if isinstance(self.text, str) else self.text(site)

    def among(self, sites: Array) -> "Flag":
        """The same warning over a subset of its sites. It must not have an `otherwise`."""
        where, check = (each[sites] if isinstance(each, np.ndarray) else each for each in (self.where, self.check))
        return Flag(self.code, lambda site: self.message(sites[site]), where, check)

    def weighed(self, speeds: Array) -> "Flag":
        """The same warning with its effect on these speeds worked out, and stated."""
        if self.otherwise is None or not np.any(self.where):
            return self
        governing = speeds.max(axis=1)
        effect = self.otherwise().max(axis=1) - governing

        def text(site: int) -> str:
            change = float(effect[site])
            if abs(change) < 0.05:
                return f"{self.message(site)} The governing speed would not change."
            return (
                f"{self.message(site)} The governing speed would {'rise' if change > 0 else 'fall'} by "
                f"{abs(change):.1f} m/s, to {float(governing[site]) + change:.1f} m/s."
            )

        matters = (np.abs(effect) >= WORTH_CHECKING * governing) & np.logical_not(self.beyond_doubt)
        return replace(self, text=text, check=self.check | matters, otherwise=None, effect=effect)


def _at(where: Where, site: int) -> bool:
    return bool(where[site] if isinstance(where, np.ndarray) else where)


def warnings_at(site: int, flags: Iterable[Flag]) -> list[SiteWarning]:
    """Checks come first, the largest effect foremost and those of unknown size after. Notes keep their order."""
    found = [
        SiteWarning(
            code=flag.code,
            message=flag.message(site),
            level="check" if _at(flag.check, site) else "note",
            effect_ms=None if flag.effect is None else float(flag.effect[site]),
        )
        for flag in flags
        if flag.applies(site)
    ]
    return sorted(at_level("check", found), key=lambda check: -abs(check["effect_ms"] or 0)) + at_level("note", found)


def at_level(level: str, warnings: Iterable[Any]) -> list[Any]:
    """The warnings of a site, or of a map, that are checks or notes."""
    return [warning for warning in warnings if warning["level"] == level]


def code_list(warnings: Iterable[SiteWarning], separator: str = " ") -> str:
    """Each code once."""
    return separator.join(dict.fromkeys(warning["code"] for warning in warnings))


@dataclass(frozen=True)
class Source:
    """A data set that a result rests on."""

    role: str
    """Such as ground, land cover, buildings or regions."""
    name: str
    resolution: str
    credit: str


@dataclass(frozen=True)
class FileUse:
    """One of the user's files, and what became of it."""

    role: str
    """The layer that it was given for: ground, land cover, buildings, surface or basic speed."""
    name: str
    used: bool
    reason: str
    """How it was read, or why it was passed over."""


def by_reason(files: Iterable[FileUse], most: int = 4) -> list[FileUse]:
    """Files that fared alike as one entry, which names the first few."""
    groups: dict[FileUse, list[str]] = {}
    for file in files:
        groups.setdefault(replace(file, name=""), []).append(file.name)
    return [
        replace(alike, name=", ".join(names[:most]) + (f" and {len(names) - most:,} more" if len(names) > most else ""))
        for alike, names in groups.items()
    ]


def worth_telling(files: Iterable[FileUse]) -> list[FileUse]:
    """Those used come first. A file that serves one layer, as in a folder of them all, is not passed over by others."""
    files = list(files)
    roles: dict[str, set[str]] = {}
    for file in (file for file in files if file.used):
        roles.setdefault(file.name, set()).add(file.role)
    return sorted((file for file in files if file.role in roles.get(file.name, {file.role})), key=lambda f: not f.used)


def file_lines(files: Iterable[FileUse]) -> list[str]:
    return [
        f"{file.name}: {'used' if file.used else 'passed over'} as {file.role} ({file.reason})"
        for file in by_reason(worth_telling(files))
    ]
