"""The typed parts of a structure's loads. Metres, Pa, newtons and degrees. A positive pressure acts towards a surface.

Field names are public, and are the keys of `Loads.to_dict()`: add to them, but never rename one.
"""

from dataclasses import dataclass

from siteassess.records import Step

Ring = tuple[tuple[float, float], ...]


@dataclass(frozen=True)
class Part:
    """One connected piece of a zone."""

    face: str
    """Front, right, back, left, roof or underside."""
    rings: tuple[Ring, ...]
    """Its outline, then any holes. On a wall: from its left end as seen from outside, and up from the ground. In plan:
    from the left wall, and from the back."""
    area_m2: float


@dataclass(frozen=True)
class Zone:
    """An area under one pressure, in one wind."""

    surface: str
    """Windward, leeward, side, roof or underside."""
    name: str
    where: str
    cpe: tuple[float, ...]
    """One value or two load cases, before any factor. On a free-standing wall it is the net coefficient."""
    external_pa: tuple[float, ...]
    """For each of them."""
    net_pa: tuple[float, float]
    """The lowest and highest of external less internal."""
    area_m2: float
    """True area, of both side walls where it is on both."""
    drag_area_m2: float
    """Times a pressure, this gives the force along the wind."""
    plan_area_m2: float
    """Likewise downwards."""
    in_shear: float
    """A further factor on the external pressure in the base shear."""
    group: str
    """The zones of a group take their first cases together, or their second."""
    working: dict[str, Step]
    """For q, cpe, any second cpe and each factor, then for the lowest and highest net pressures."""
    parts: tuple[Part, ...]


@dataclass(frozen=True)
class Internal:
    """One case of internal pressure."""

    name: str
    cpi: float
    pressure_pa: float
    working: dict[str, Step]


@dataclass(frozen=True)
class Force:
    """A force along the wind that no zone carries: friction, or a parapet."""

    name: str
    force_n: float
    working: dict[str, Step]


@dataclass(frozen=True)
class Case:
    """The resultants of one load case."""

    name: str
    second: tuple[str, ...]
    """The groups of zones that take their second values."""
    cpi: float | None
    """None for a case that has no internal pressure, such as a minimum load."""
    base_shear_n: float
    """Along the wind; on a free-standing wall, normal to it."""
    cross_shear_n: float
    """To the right, looking downwind; on a free-standing wall, along it."""
    moment_nm: float
    """Of the base shear's forces, about the ground."""
    uplift_n: float
    """On the roof."""
    clause: str
    working: str


@dataclass(frozen=True)
class WindLoads:
    """One wind on the structure."""

    theta_deg: int
    """0 is onto the front; then clockwise from above."""
    bearing_deg: float
    """Where it comes from, clockwise from true north."""
    speed_ms: float
    """At the reference height."""
    zones: tuple[Zone, ...]
    cpi: tuple[float, ...]
    base_shear_n: float
    """The greatest of any case."""
    uplift_n: float
    """Likewise."""
    internal: tuple[Internal, ...]
    forces: tuple[Force, ...]
    cases: tuple[Case, ...]
    eccentricity: Step | None = None
    """Of a free-standing wall's resultant, from its middle."""


@dataclass(frozen=True)
class Cladding:
    """The local pressure in one zone, on one loaded area."""

    theta_deg: int | None
    """None where it holds for every wind."""
    surface: str
    """Wall, roof or underside."""
    name: str
    where: str
    area_m2: float
    """The loaded area."""
    cpe: tuple[float, ...]
    net_pa: tuple[float, float]
    working: dict[str, Step]
    parts: tuple[Part, ...]


@dataclass(frozen=True)
class Extreme:
    """The worst value of a quantity over every wind and case."""

    value: float
    theta_deg: int | None
    source: str
    """The case or zone that gives it."""
