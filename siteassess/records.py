"""The typed parts of one site's result. Lengths are in metres, speeds in m/s, pressures in Pa and angles in degrees.

Field names are public, and are the keys of `Assessment.to_dict()` in the same order: add to them, but never rename one.
"""

from dataclasses import dataclass, field
from typing import Any, Literal, SupportsIndex, overload

from typing_extensions import TypedDict

from siteassess.validated import Model

HillKind = Literal["ridge", "escarpment", "hill"]

# How a field differs in plain data, as its metadata.
OMITTED_IF_NONE = {"in_data": "omitted if none"}
EMPTY_IF_NONE = {"in_data": "empty if none"}
SPREAD = {"in_data": "spread"}  # its items stand beside the other fields
KEYWORD = {"in_data": "without its last underscore"}


class Job(Model):
    """Who and what the assessment is for."""

    name: str = ""
    number: str = ""
    client: str = ""
    engineer: str = ""
    address: str = ""
    """As matched by a geocoder, with its level."""


class SiteWarning(TypedDict):
    """Something that the engineer should know before relying on the result."""

    code: str
    """Stable between versions."""
    message: str
    """What is in doubt, and what to do."""
    level: Literal["check", "note"]
    """A check could change this site's answer. A note holds for a whole data set or code, or changes little here."""
    effect_ms: float | None
    """How far the governing speed would move, where that can be computed."""


@dataclass(frozen=True)
class Location:
    """Where the speed applies."""

    lat: float | None
    """WGS 84; none for typed inputs."""
    lon: float | None
    elevation_m: float
    """Ground level above the sea."""
    height_m: float
    """Above the ground."""
    orientation_deg: float
    """From true north to the normal of the front face."""
    roof_height_m: float
    """The building's own height h, as used."""


@dataclass(frozen=True)
class Settings:
    """The design settings; none where one was not given."""

    return_period: float | None
    """Years, as used, whether given or derived. None where the code's map fixes it."""
    importance_level: int | None
    design_life: float | None
    """Years."""
    limit_state: str
    region: str | None
    basic_speed: float | None
    options: dict[str, Any]
    """The code's own options, as given, and any annex that the position chose."""


@dataclass(frozen=True)
class Region:
    """The wind region, where the code has them, and the basic speed."""

    name: str | None
    """The region that was used."""
    mapped: str | None
    """The region on our map."""
    origin: str | None
    """Derived, or user."""
    basic_speed_ms: float


@dataclass(frozen=True)
class Step:
    """One line of working."""

    value: float
    clause: str
    origin: str
    """Derived, default, estimated or user."""
    working: str
    """The formula or table entry, with its numbers in SI."""
    inputs: dict[str, float | str]
    """Those numbers, unrounded."""


@dataclass(frozen=True)
class Condition:
    """One of a code's tests for whether a hill counts."""

    condition: str
    met: bool


@dataclass(frozen=True)
class Hill:
    """The governing feature of a direction."""

    kind: HillKind
    bearing_deg: float
    """Of the section that it lies on, pointing upwind."""
    H_m: float
    """From the foot to the crest; less where the feature is not clear-cut."""
    Lu_m: float
    """The code's own upwind length: to half height, or the whole slope."""
    x_m: float
    """From the crest to the site, positive downwind."""
    half_height_length_m: float
    """From the crest upwind to half height."""
    crest_level_m: float
    foot_m: float
    """From the site to the foot, positive downwind."""
    Ld_m: float | None = field(metadata=OMITTED_IF_NONE)
    """The whole downwind slope of a ridge, where the code uses it."""
    zone_m: tuple[float, float]
    """How far the feature reaches upwind and downwind of its crest."""
    counts: bool
    """Whether it raises the speed."""
    conditions: tuple[Condition, ...] | None = field(metadata=OMITTED_IF_NONE)
    """Where the code lists some."""
    extras: dict[str, float] = field(metadata=SPREAD)
    """The code's further measurements, such as slope_deg."""
    rise_m: float
    """From the foot to the crest, in full."""
    apart: str
    """Why it is not, or only partly, one landform with the site; empty if it is."""


@dataclass(frozen=True)
class SetAside:
    """The strongest feature of a direction that is not one landform with the site. A correction can restore it."""

    hill: Hill
    speed_up: float
    """By the code's formula: 0.2 where the factor on the speed would be 1.2."""
    speed_ms: float
    """The direction's speed with it."""


@dataclass(frozen=True)
class Band:
    """A stretch of a sector, and its commonest terrain category."""

    from_m: float
    to_m: float
    category: str


@dataclass(frozen=True)
class Terrain:
    """The upwind cover of a direction."""

    category: str
    """As the code reads it."""
    from_m: float
    """Cover counts between this distance and the next."""
    to_m: float
    shares: dict[str, float]
    """The part of that length in each category."""
    unknown_share: float
    """The part with no data, which is counted in the smoothest category."""
    bands: tuple[Band, ...]


@dataclass(frozen=True)
class Building:
    """A neighbour that could shield."""

    id: str
    distance_m: float
    """From the site to its centroid."""
    bearing_deg: float
    height_m: float | None
    height_from: str
    """Where the height came from."""
    breadth_m: float
    """Across the wind."""
    counted: bool
    reason: str
    """Why it is not counted; empty if it is."""


@dataclass(frozen=True)
class Shielding:
    """The upwind buildings of a direction."""

    radius_m: float
    """Buildings count out to here."""
    n_s: int
    """How many count."""
    h_s_m: float | None
    """Their mean height; none if none count."""
    b_s_m: float | None
    """Their mean breadth."""
    s: float | None
    """The shielding parameter."""
    buildings: tuple[Building, ...]
    """Nearest first, whether they count or not."""


@dataclass(frozen=True)
class Derived:
    """What a direction had before the corrections."""

    speed_ms: float
    factors: dict[str, float]
    hill: Hill | None
    terrain: str
    """The category."""


@dataclass(frozen=True)
class Wind:
    """The wind from one direction."""

    name: str
    """Where it comes from, such as NW."""
    bearing_deg: int
    """The same, clockwise from true north."""
    speed_ms: float
    pressure_pa: float
    """The code's velocity pressure."""
    exposure_ratio: float
    """The speed over the code's own open-country speed at 10 m."""


@dataclass(frozen=True)
class Direction(Wind):
    """The wind from one direction, and all that it follows from."""

    factors: dict[str, float]
    """By symbol; the first is the basic speed."""
    extras: dict[str, float] = field(metadata=SPREAD)
    """The code's intermediate values, such as v_m, I_v, z_e or rho."""
    hill: Hill | None
    terrain: Terrain
    shielding: Shielding | None = field(metadata=EMPTY_IF_NONE)
    """Where the code has shielding."""
    working: dict[str, Step]
    """For each factor and extra, then for speed and pressure."""
    derived: Derived | None = field(default=None, metadata=OMITTED_IF_NONE)
    """Where there are corrections."""
    set_aside: SetAside | None = field(default=None, metadata=OMITTED_IF_NONE)
    """Where one would give more than the governing feature."""

    @property
    def buildings(self) -> tuple[Building, ...]:
        """Those listed under `shielding`, if the code has any."""
        return self.shielding.buildings if self.shielding else ()


class Directions(tuple[Direction, ...]):
    """Clockwise from north. Takes a direction's name as well as a position."""

    @overload
    def __getitem__(self, key: SupportsIndex | str) -> Direction: ...

    @overload
    def __getitem__(self, key: slice) -> tuple[Direction, ...]: ...

    def __getitem__(self, key: SupportsIndex | str | slice) -> Direction | tuple[Direction, ...]:
        if not isinstance(key, str):
            return super().__getitem__(key)
        for direction in self:
            if direction.name == key.upper():
                return direction
        raise KeyError(f"There is no direction {key!r}. Choose from {', '.join(each.name for each in self)}.")


@dataclass(frozen=True)
class Face:
    """The design speed onto one face of the building."""

    theta_deg: int
    """0 for the front, then 90, 180 and 270 clockwise."""
    bearing_deg: float
    """Of its normal, from true north."""
    speed_ms: float
    pressure_pa: float


@dataclass(frozen=True)
class OtherSpeed:
    """A speed that the code sets for some uses, where it is above the governing speed."""

    name: str
    """Stable between versions, such as cladding or minimum."""
    use: str
    """What it is for."""
    speed_ms: float


@dataclass(frozen=True)
class HouseStep:
    """One input to a house standard's table."""

    name: str
    """Region, roughness, shelter, topography or lee zone."""
    value: str
    derived: str
    """The same, unless the user chose another."""
    choices: tuple[str, ...]
    """The least severe first."""
    origin: str
    """Derived, default or user."""
    working: str
    """Why the derived value was taken."""
    doubt: str
    """What is missing or unverified in the rule; empty if nothing is."""


@dataclass(frozen=True)
class House:
    """The class that a house standard's tables give. It is indicative: the tables are second-hand."""

    standard: str
    """NZS 3604 or AS 4055."""
    class_: str = field(metadata=KEYWORD)
    """Such as Low or N2."""
    derived: str
    """The same, without the user's choices of steps."""
    steps: tuple[HouseStep, ...]
    scope: str
    """The buildings that the standard covers."""
    too_high: bool
    """Whether this building is above that scope."""


@dataclass(frozen=True)
class AtHeight:
    """The wind at one height on the building."""

    height_m: float
    speed_ms: float
    """The highest of any direction."""
    direction: str
    """Where that comes from."""
    pressure_pa: float
    """With it."""
    speeds_ms: tuple[float, ...]
    """By direction, clockwise from north."""


@dataclass(frozen=True)
class Driver:
    """Something that moves the governing speed from its value over flat open country at the same height."""

    cause: str
    """Terrain, hill, lee, elevation, shielding or neighbours."""
    change: float
    """As a fraction: 0.1 adds 10%."""
    text: str


@dataclass(frozen=True)
class SensitivityCase:
    """The governing speed with one input changed."""

    input: str
    """Position, cover or shielding."""
    change: str
    low_ms: float
    high_ms: float


@dataclass(frozen=True)
class Sensitivity:
    """How far the governing speed could move."""

    low_ms: float
    high_ms: float
    cases: tuple[SensitivityCase, ...]
    check: str | None
    """The input most worth checking on site, if any raises the speed."""
    advice: str


@dataclass(frozen=True)
class Combination:
    """Base shears and a torsion that a code requires to act together. Each may act either way."""

    name: str
    front_back_n: float
    """From the winds 0 and 180."""
    left_right_n: float
    """From the winds 90 and 270."""
    torsion_nm: float
    clause: str
    working: str
