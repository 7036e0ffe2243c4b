"""The loads on one structure, as typed attributes."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from html import escape
from typing import Any

from siteassess.assessment import Assessment
from siteassess.assessment.plain_data import as_data
from siteassess.codes.framework.factor import USER
from siteassess.codes.framework.loading import LoadCase, Loading, override_text
from siteassess.codes.framework.structure import Building, Structure
from siteassess.codes.framework.zoning import step
from siteassess.errors import InputError
from siteassess.loads import footprint, winds
from siteassess.loads.envelope import extremes
from siteassess.loads.pressures import FOLLOWING
from siteassess.loads.records import Cladding, Extreme, WindLoads
from siteassess.loads.speeds import Speeds
from siteassess.notes import Flag, at_level, warnings_at
from siteassess.records import Combination, SiteWarning, Step

SCHEMA = 1  # of `to_dict()` and the table of zones
_KEYS = ("reference_height", "winds", "cladding", "combinations", "envelope", "warnings")


class Loads:
    """Made by `building_loads` and `wall_loads`. Metres, Pa and newtons; a positive pressure acts towards a surface."""

    def __init__(self, assessment: Assessment, structure: Structure) -> None:
        code = assessment.standard
        if not code.loading:
            raise InputError(f"{code.title} has no rules for pressures here.")
        self.loading: Loading = code.loading
        self.structure = structure
        rules = self.loading if isinstance(structure, Building) else self.loading.free_walls
        if not rules:
            raise InputError(f"We have no tables for free-standing walls and signs under {code.title}.")
        options = rules.options.checked(structure.options, f"{code.title} loads")
        derived = rules.reference_height(structure)  # type: ignore[arg-type]
        self.reference_height: Step = _reference_height(structure, derived)
        h = self.reference_height.value
        code.check_height(max(h, derived.value))
        site = assessment.inputs.surveyed_for(h, min(structure.top, code.max_height))
        self._site = replace(site, structure=structure)
        self.orientation = (site.design.orientation if structure.orientation is None else structure.orientation) % 360
        self._speeds = Speeds(self._site, h, self.orientation)
        design = self._speeds.site_at(h).design
        self.winds: tuple[WindLoads, ...] = ()
        self.cladding: tuple[Cladding, ...] = ()
        self.combinations: tuple[Combination, ...] = ()
        case: LoadCase[Any] = LoadCase(structure, options, design, code.annex, h, self._speeds.level)
        if isinstance(structure, Building):
            self._load_building(case)
        elif self.loading.free_walls:
            self.winds = tuple(winds.on_wall(case, each) for each in self.loading.free_walls.winds(case))
        self._flags = [*case.flags, *self._speeds.flags(structure.top, self.loading.by_height), *self._own_flags()]

    def _load_building(self, case: LoadCase[Building]) -> None:
        for theta in (0, 90, 180, 270):
            wind = case.for_wind(theta)
            pressures = self.loading.pressures(wind)
            self.winds += (winds.on_building(wind, pressures),)
            self.cladding += tuple(winds.on_cladding(wind, pressures))
        # A minimum load is a case of its own, and enters no combination.
        shears = [max(each.base_shear_n for each in wind.cases if each.name != "Minimum") for wind in self.winds]
        self.combinations = tuple(self.loading.combinations(case, max(shears[::2]), max(shears[1::2])))

    def _own_flags(self) -> Iterator[Flag]:
        if isinstance(self.structure, Building) and self.structure.footprint:
            yield footprint.flag(self.structure.footprint)
        steps = list(self.steps())
        workings = {each.working for _, each in steps} | {case.working for wind in self.winds for case in wind.cases}
        for given in self.structure.overrides:
            if not any(override_text(given) in working for working in workings):
                names = ", ".join(dict.fromkeys(name for name, _ in steps if name not in FOLLOWING))
                zones = ", ".join(dict.fromkeys(zone.name for wind in self.winds for zone in wind.zones))
                text = f"The override {given.description} is not used: nothing matches it, or a later one wins."
                yield Flag(
                    "setting-ignored",
                    f"{text} The values here are {names}, and the structure's zones are {zones}.",
                    check=True,
                )

    def steps(self) -> Iterator[tuple[str, Step]]:
        """Every line of working, with its name. Not part of the released interface."""
        for wind in self.winds:
            for part in (*wind.zones, *wind.internal, *wind.forces):
                yield from part.working.items()  # type: ignore[attr-defined]
        for zone in self.cladding:
            yield from zone.working.items()

    @cached_property
    def assessment(self) -> Assessment:
        """The assessment that was given, now carrying this structure into its report and project file."""
        return Assessment(self._site)

    @cached_property
    def reference(self) -> Assessment:
        """The same site at the reference height, facing as the structure does."""
        return Assessment(self._speeds.site_at(self.reference_height.value))

    @property
    def envelope(self) -> dict[str, Extreme]:
        """The worst of each force and pressure, over every wind and case."""
        return extremes(self.winds, self.cladding)

    @property
    def warnings(self) -> list[SiteWarning]:
        """Of the loads, and of the site at the reference height. Checks come first."""
        both = warnings_at(0, self._flags) + self.reference.warnings
        return at_level("check", both) + at_level("note", both)

    def to_dict(self) -> dict[str, Any]:
        """The attributes as plain data."""
        site = self.reference
        basis = {
            "schema": SCHEMA,
            "software": site.software,
            "code": site.code,
            "edition": site.edition,
            "made_up": site.made_up,
        }
        structure = self.structure.model_dump(mode="json") | {"orientation": self.orientation}
        return basis | {"structure": structure} | {key: as_data(getattr(self, key)) for key in _KEYS}

    def __repr__(self) -> str:
        shear = self.envelope["base_shear_n"].value
        return f"<Loads {self.reference.title} {self.reference.edition}: base shear up to {shear / 1000:.1f} kN>"

    def _repr_html_(self) -> str:
        rows = "".join(
            f"<tr><td>{wind.theta_deg}°</td><td>{wind.speed_ms:.1f}</td><td>{wind.base_shear_n / 1000:.1f}</td>"
            f"<td>{wind.uplift_n / 1000:.1f}</td></tr>"
            for wind in self.winds
        )
        header = "<tr><th>Wind</th><th>Speed, m/s</th><th>Base shear, kN</th><th>Uplift, kN</th></tr>"
        checks = "".join(f"<li>{escape(each['message'])}</li>" for each in at_level("check", self.warnings))
        return f"<table>{header}{rows}</table><ul>{checks}</ul>"


def with_loads(result: Assessment | Loads) -> tuple[Assessment, Loads | None]:
    """Either, as an assessment and the loads of any structure that it carries."""
    if isinstance(result, Loads):
        return result.assessment, result
    structure = result.inputs.structure
    return result, Loads(result, structure) if structure else None


def _reference_height(structure: Structure, derived: Step) -> Step:
    if structure.reference_height is None:
        return derived
    working = f"set by the user; derived: {derived.value:.2f} m, {derived.working}"
    return step(structure.reference_height, derived.clause, working, USER)
