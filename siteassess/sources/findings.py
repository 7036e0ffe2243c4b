"""What opening the user's files had to say: which were used, and what is in doubt where."""

from collections import defaultdict
from dataclasses import dataclass, field, replace

import numpy as np

from siteassess.errors import LayerError
from siteassess.notes import Array, FileUse, Flag, by_reason
from siteassess.sources.extent import Extent

_NEARBY = 2000.0  # m
_MOST_ALIKE = 2


@dataclass
class Findings:
    """Of one layer."""

    role: str
    files: list[FileUse] = field(default_factory=list)
    settings: set[str] = field(default_factory=set)  # those that some file had a use for
    _flags: list[tuple[Flag, Extent]] = field(default_factory=list)

    def use(self, name: str, how: str) -> FileUse:
        self.files.append(FileUse(self.role, name, True, how))
        return self.files[-1]

    def pass_over(self, name: str, why: str) -> None:
        self.files.append(FileUse(self.role, name, False, why))

    def warn(self, flag: Flag, near: Extent | None = None) -> None:
        """At every site, or at those on or near an extent."""
        if flag.where:
            self._flags.append((flag, near or Extent()))

    def doubts(self) -> list[Flag]:
        """Wherever they apply."""
        return [flag for flag, _ in self._flags]

    def flags(self, lat: Array, lon: Array) -> list[Flag]:
        """Of many tiles with one fault, a site hears of the first few."""
        flags, told = [], defaultdict[tuple[str, bool], Array](lambda: np.zeros(len(lat), int))
        for flag, near in self._flags:
            count = told[flag.code, bool(flag.check)]
            count += (here := near.holds(lat, lon, _NEARBY))
            flags.append(replace(flag, where=here & (count <= _MOST_ALIKE)))
        return flags

    def nothing_usable(self, spec: str, wanted: str, since: int, advice: str = "") -> LayerError:
        """The error for a path whose files, listed from position `since`, were all passed over."""
        files = self.files[since:]
        causes = "; ".join(f"{file.name}: {file.reason}" for file in by_reason(files)[:5])
        if len(files) == 1:
            return LayerError(f"{files[0].name} cannot be used as {wanted}: {files[0].reason}.{advice}")
        return LayerError(f"{spec} holds nothing to use as {wanted} ({causes}).{advice}")
