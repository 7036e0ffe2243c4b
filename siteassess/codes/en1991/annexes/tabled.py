"""The annexes that keep EN's profile, and change only its numbers [second-hand]."""

import numpy as np

from siteassess.codes.en1991.annex import EN_TABLE, FROM_I, Annex, Category, Ground
from siteassess.codes.en1991.ground import read_ground
from siteassess.codes.framework.base import Case, Result
from siteassess.codes.framework.checks import in_directions
from siteassess.codes.framework.design import Correction
from siteassess.codes.framework.terrain import FAR
from siteassess.notes import Array, Flag
from siteassess.survey.feature import SCORE
from siteassess.survey.surfaces import Surface

_PROVINCES = "Provinces: Natural Earth, public domain"
_OPEN_WATER = 1000.0  # m [our own]: where an annex has no category for lakes, smaller water is open country


def _french(name: str, z_0: float, z_min: float) -> Category:
    return Category(name, z_0, z_min, k_I=round(1 - 0.0002 * (np.log10(z_0) + 3) ** 6, 4))


def _french_hills(case: Case, result: Result) -> list[Flag]:
    text = "c_o is from EN's Annex A.3. The French annex has a procedure of its own, which we lack: check it."
    speed_up = result.hills[..., SCORE]
    return [in_directions(case, "stand-in", speed_up > 0.01, text, check=(speed_up > 0.05).any(axis=1))]


FRANCE = Annex(
    "fr", "France", "French National Annex",
    "The regions are from one source, by department and not by canton. Missing: the maps of c_dir and c_season, and "
    "the parameters of c_prob and of k_I on hills, for which we take 1, 1 and the values for EN and level ground.",
    zones={
        "1": 22, "2": 24, "3": 26, "4": 28,
        "GUYANE": 17, "MAYOTTE": 30, "MARTINIQUE": 32, "REUNION": 34, "GUADELOUPE": 36,
    },
    map_credit=_PROVINCES,
    rho=1.225,
    categories=(
        _french("0", 0.005, 1), _french("II", 0.05, 2), _french("IIIa", 0.2, 5), _french("IIIb", 0.5, 9),
        _french("IV", 1.0, 15),
    ),
    surfaces={"smooth": "II", "forest": "IIIb", "tall": "IV"},
    least_water=_OPEN_WATER,
    flags=_french_hills,
)  # fmt: skip

NETHERLANDS = Annex(
    "nl", "Netherlands", "Dutch National Annex",
    "The areas and categories are from one source, the line across Noord-Holland is unverified, and c_prob is from a "
    "draft. Missing: its own tests for the coast and for built-up ground, for which we use EN's, and the blending of "
    "speeds near a border, which would lower them.",
    zones={"III": 24.5, "II": 27, "I": 29.5},
    map_credit=_PROVINCES,
    K={"I": 0.2, "II": 0.234, "III": 0.281},
    categories=(Category("0", 0.005, 1), Category("II", 0.2, 4), Category("III", 0.5, 7)),
    surfaces={"smooth": "II", "built": "III"},
    least_water=_OPEN_WATER,
    displacement=False,
)  # fmt: skip

BELGIUM = Annex(
    "be", "Belgium", "Belgian National Annex",
    "The annex lists municipalities; we have one summary by province. Missing: its k_I, c_dir and c_season, for which "
    "we take 1, the most that they can be.",
    zones={"23": 23, "24": 24, "25": 25, "26": 26},
    map_credit=_PROVINCES,
)  # fmt: skip

LUXEMBOURG = Annex(
    "lu", "Luxembourg", "Luxembourg National Annex",
    "The speed is from one source. Any other change to EN's recommended values is missing.",
    speed=24,
)  # fmt: skip

DENMARK = Annex(
    "dk", "Denmark", "Danish National Annex",
    "We take the North Sea to run as far as Skagen. Missing: the table of c_dir, for which we take 1.",
    map_credit="Coast: © OpenStreetMap contributors, ODbL",
    categories=EN_TABLE[1:],
    surfaces=FROM_I,
    aliases={"0": "I"},
)  # fmt: skip


def danish_speed(km_to_north_sea: Array) -> Array:
    return 27 - 3 * np.minimum(km_to_north_sea, 25) / 25


def _portuguese_zones(case: Case, mapped: Array) -> Array:
    return np.where(case.survey.elevation[:, None] > 600, [False, True], mapped)


PORTUGAL = Annex(
    "pt", "Portugal", "Portuguese National Annex",
    "Sources differ on z_min in category II, and we take the greater. We count the Tagus estuary as sea.",
    zones={"A": 27, "B": 30},
    map_credit="Coast: © OpenStreetMap contributors, ODbL",
    K=0.11,
    n=1.0,
    categories=(Category("I", 0.005, 1), Category("II", 0.05, 3), Category("III", 0.3, 8), Category("IV", 1.0, 15)),
    surfaces=FROM_I,
    aliases={"0": "I"},
    zones_at=_portuguese_zones,
)  # fmt: skip


def _finnish_fells(case: Case, _result: Result) -> list[Flag]:
    text = "The annex gives fell tops a higher speed, which we lack. At this altitude the site may be on one: check it."
    return [Flag("annex-altitude", text, case.survey.elevation > 400, check=True)]


FINLAND = Annex(
    "fi", "Finland", "Finnish National Annex",
    "The speed is from one source, and an older annex gave 22 m/s at sea. Missing: the speed on fell tops, and any "
    "change to EN's profile.",
    speed=21,
    flags=_finnish_fells,
)  # fmt: skip


def _singapore_ground(case: Case, annex: Annex, _zone: Array) -> Ground:
    """Category II whatever the cover, unless another is typed."""
    table = np.full(len(Surface), annex.names.index("II"))
    ground = read_ground(case, annex, table)
    table[[Surface.WATER, Surface.LAKE]] = annex.names.index("I")
    by_water = read_ground(case, annex, table).category < ground.category
    as_water = Correction(kind="terrain", segments=[(0, FAR, "I")], reason="water")
    flag = in_directions(
        case, "annex-terrain", by_water,
        "open water is near. Our sources give category II everywhere, but category I may apply by the sea.",
        lambda: np.where(by_water, case.speeds_with(corrections=[*case.corrections, as_water]), case.speeds_with()),
    )  # fmt: skip
    return ground._replace(unknown_as=np.full(len(case.z), "II"), flags=(flag,))


SINGAPORE = Annex(
    "sg", "Singapore", "Singapore National Annex",
    "One source gives an air density of 1.194 kg/m³, which we take; another keeps 1.25, for 5% more pressure.",
    speed=20,
    rho=1.194,
    categories=EN_TABLE[1:3],
    surfaces={},
    displacement=False,
    ground=_singapore_ground,
)  # fmt: skip

# c_e = F (F + 7 k) with F = k ln(z / L) is EN's formula, with k for k_r and L for z_0.
SPAIN = Annex(
    "es", "Spain", "Spanish CTE DB SE-AE",
    "The profile is from one source. It gives k = 0.15 in roughness I, and we take 0.156, which is unverified but "
    "higher. Missing: the map. Hills and c_prob follow EN.",
    categories=(
        Category("I", 0.003, 1, 0.156), Category("II", 0.01, 1, 0.17), Category("III", 0.05, 2, 0.19),
        Category("IV", 0.3, 5, 0.22), Category("V", 1.0, 10, 0.24),
    ),
    surfaces={"lake": "II", "open": "III", "forest": "IV", "tall": "V"},
    displacement=False,
)  # fmt: skip
SPANISH_SPEEDS = {"A": 26, "B": 27, "C": 29}  # the order of the letters is unverified
