"""How a code declares zones by speed, for maps."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Scheme:
    name: str  # as typed after --scheme
    title: str  # as listed in the app
    note: str  # printed on the map
    limits: dict[str, float]  # each zone's highest speed in m/s, rising to infinity
    default_in: tuple[str, ...] = ()  # the regions where it is used unless another is asked for
    special_regions: tuple[str, ...] = ()  # regions with a series of zones of their own
    special_limits: dict[str, float] = field(default_factory=dict)
