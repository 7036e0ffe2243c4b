"""What a National Annex sets. Anything that one leaves out is EN's recommended value."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from siteassess.codes.framework.base import Case, Result
from siteassess.codes.framework.factor import Factor
from siteassess.codes.framework.terrain import Terrain
from siteassess.notes import Array, Flag


class Category(NamedTuple):
    name: str
    z_0: float  # m
    z_min: float  # m
    k_r: float | None = None  # where it is tabled, and does not follow from z_0
    k_I: float = 1.0


EN_TABLE = (  # Table 4.1
    Category("0", 0.003, 1),
    Category("I", 0.01, 1),
    Category("II", 0.05, 2),
    Category("III", 0.3, 5),
    Category("IV", 1.0, 10),
)
FROM_I = {"open": "II", "forest": "III", "tall": "IV"}  # surfaces, where category I takes in the sea


class Ground(NamedTuple):
    """An annex's reading of the cover."""

    terrain: Terrain
    category: Array  # [site, direction]
    unknown_as: Array | None = None  # as in a Result
    flags: tuple[Flag, ...] = ()


@dataclass(frozen=True)
class Basis:
    """The basic velocity, before any terrain."""

    zone: Array  # [site]; "" under an annex that has none
    factors: dict[str, Factor]  # v_b0, c_dir, c_season, c_alt and c_prob, before the user's corrections
    rho: float
    meaning: str


@dataclass(frozen=True)
class Annex:
    name: str  # as the option takes it
    country: str
    title: str  # as in "under the ..."
    doubts: str  # what is second-hand or missing

    # The map is one of these. With none, the user chooses the speed.
    zones: dict[str, float] = field(default_factory=dict)  # v_b,0 in each, m/s
    speed: float | None = None  # the same everywhere
    map_credit: str = ""

    c_dir: float | tuple[float, ...] = 1.0
    rho: float = 1.25
    K: float | dict[str, float] = 0.2  # of c_prob; it may be by zone
    n: float = 0.5

    categories: tuple[Category, ...] = EN_TABLE
    surfaces: dict[str, str] = field(  # as `by_surface` takes them
        default_factory=lambda: {"lake": "I", "open": "II", "forest": "III", "tall": "IV"}
    )
    aliases: dict[str, str] = field(default_factory=dict)  # EN's names for its categories
    least_water: float = 0.0  # m: water that the wind crosses sooner is open ground
    displacement: bool = True  # Annex A.5, in the roughest category
    options: tuple[str, ...] = ()  # those that it alone takes
    uses_coast: bool = False
    far_cover: float = 0.0  # m
    ranges: dict[str, tuple[float, float]] = field(default_factory=dict)  # of its own factors

    # Rules that are more than a table.
    zones_at: Callable[[Case, Array], Array] | None = None  # from the mapped [site, zone] to those really possible
    altitude: Callable[[Case, Array], Factor] | None = None  # c_alt, from each site's zone
    ground: Callable[[Case, "Annex", Array], Ground] | None = None  # likewise
    profile: Callable[[Case, "Annex", Basis], Result] | None = None  # in place of EN's
    flags: Callable[[Case, Result], list[Flag]] = lambda case, result: []

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(category.name for category in self.categories)


RECOMMENDED = Annex("recommended", "", "recommended values", "")
