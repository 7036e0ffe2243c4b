"""One site, surveyed so that it can be saved, corrected and plotted without its layers."""

from dataclasses import dataclass, field, replace

import numpy as np

from siteassess.addresses.match import NO_TOWN, Match
from siteassess.codes.framework.base import LOCAL, Code, Result
from siteassess.codes.framework.design import Correction, Design
from siteassess.codes.framework.place import Place
from siteassess.codes.framework.structure import Structure
from siteassess.codes.registry import code_of
from siteassess.engine.annexes import by_annex, with_annex
from siteassess.engine.compiling import compiling
from siteassess.engine.evaluation import correct_survey, evaluate
from siteassess.engine.pins import Pins
from siteassess.engine.place import Placed, find_place, has_speed, locate, needs_speed, nowhere
from siteassess.engine.surveying import VARIANTS, Progress, survey_variants
from siteassess.errors import InputError, LayerError
from siteassess.notes import Array, Flag, Source
from siteassess.records import Job
from siteassess.sources.layers import LayerChoice, Layers, open_layers
from siteassess.survey.buildings import Neighbours
from siteassess.survey.cover import Cover
from siteassess.survey.model import Needs, Survey
from siteassess.survey.sections import stored_ground


@dataclass(frozen=True, eq=False)  # it holds arrays, so it is compared by identity
class Site:
    """Everything that a result is computed from. Row 0 is the site; the others are it moved a cell N, E, S and W."""

    design: Design
    lat: Array  # empty for typed inputs
    lon: Array
    place: Place
    survey: Survey
    sources: list[Source] = field(default_factory=list)  # of the place; the survey has its own
    flags: list[Flag] = field(default_factory=list)
    corrections: list[Correction] = field(default_factory=list)
    job: Job = field(default_factory=Job)
    structure: Structure | None = None  # whose loads are wanted
    # What it was surveyed from, and how far for cover and for buildings. A project file keeps neither.
    layers: LayerChoice | None = None
    reach: tuple[float, float] = (0.0, 0.0)

    @property
    def code(self) -> Code:
        return code_of(self.design)

    @property
    def corrected_survey(self) -> Survey:
        return correct_survey(self.survey, self.lat, self.lon, self.corrections)

    @property
    def roof_height(self) -> float:
        return float(self.design.building_height(self.design.height))

    def result(self, warn: bool = True) -> Result:
        sites = len(self.survey.elevation)
        z = np.full(sites, self.design.height, float)
        orientation = np.full(sites, self.design.orientation, float)
        survey = self.corrected_survey
        return evaluate(self.code, self.design, z, orientation, self.place, survey, self.corrections, warn)

    def at_height(self, height: float) -> "Site":
        """Another height on the same building, up to its roof."""
        return replace(self, design=self.design.model_copy(update={"height": height, "roof_height": self.roof_height}))

    def surveyed_for(self, *heights: float) -> "Site":
        """The same site, surveyed again if structures of these heights look further, and the layers are at hand."""
        wanted = self.code.needs(np.array(heights), self.code.options.checked(self.design.options))
        if not self.layers or (wanted.cover.max() <= self.reach[0] and wanted.buildings.max() <= self.reach[1]):
            return self
        place = self.lat[0], self.lon[0]
        again = survey_site(self.code, self.design, open_layers(self.layers), *place, self.corrections, also=heights)
        return replace(self, survey=again.survey, reach=again.reach)

    def with_corrections(self, more: list[Correction]) -> "Site":
        return replace(self, corrections=[*self.corrections, *more])

    def with_job(self, **details: str) -> "Site":
        return replace(self, job=self.job.model_copy(update=details))

    def at_address(self, match: Match) -> "Site":
        """The same site, noting the address that was matched to find it."""
        text = f"The address matched only at {match.level} level, so this is not the site itself. Give its coordinates."
        job = self.job.model_copy(update={"address": match.label})
        source = Source("address", match.address, match.level, match.source)
        flags = [
            Flag("approximate-site", text, not match.exact, check=True),
            Flag("address-no-town", NO_TOWN, match.no_town, check=True),
        ]
        return replace(self, job=job, sources=[*self.sources, source], flags=[*self.flags, *flags])

    def with_design(self, design: Design) -> "Site":
        """The same survey under other settings. The code and the heights set how far it looked, so they stay."""
        wanted = design.code, design.height, design.building_height(design.height)
        if wanted != (self.design.code, self.design.height, self.roof_height):
            raise InputError("A saved survey holds for its own code and heights. Assess the site again to change them.")
        asked, annex = self.code.asked_annex(design), self.code.annex
        if self.code.annexes and asked == LOCAL and len(self.lat):
            annex = self.code.annexes.at(self.lat[0], self.lon[0])
        if annex and asked in (None, LOCAL):
            design = with_annex(design, annex)
        code, place, sources = code_of(design), self.place, self.sources
        if code.annex != self.code.annex:  # whose map does not hold under another
            place = nowhere(code, design, len(place.region))
            if len(self.lat):
                located = locate(code, design, self.lat, self.lon)
                place, sources = located.place, list(dict.fromkeys([*sources, *located.sources]))
        elif design.basic_speed != self.design.basic_speed:
            blank = nowhere(code, design, len(place.region))
            place = replace(place, basic_speed=blank.basic_speed, basic_note=blank.basic_note)
        if not has_speed(code, design, place, self.corrections)[0]:
            raise needs_speed(code, design)
        return replace(self, design=design, place=place, sources=sources)


def _needs(code: Code, design: Design, sites: int, also: tuple[float, ...] = ()) -> Needs:
    """Enough for a somewhat taller or lower building too, so that plots and lists show what just fails to count."""
    options = code.options.checked(design.options)
    h = float(design.building_height(design.height))
    counted = [h, *also]
    own = code.needs(np.array(counted), options)
    others = np.linspace(min(2, h), min(max(1.5 * h, h + 5), code.max_height), 10)
    shown = code.needs(np.append(others, counted), options)
    return Needs(
        np.full(sites, shown.cover.max()),
        np.full(sites, shown.buildings.max()),
        margin=shown.cover.max() / own.cover.max(),
    )


def survey_site(
    code: Code, design: Design, layers: Layers, lat: float, lon: float, corrections: list[Correction],
    progress: Progress | None = None, pins: Pins | None = None, also: tuple[float, ...] = (),
) -> Site:  # fmt: skip
    """`also` are the heights of other structures that the survey must serve."""
    [(_, code, design)] = by_annex(code, design, layers, np.array([lat]), np.array([lon]))

    def placed(lats: Array, lons: Array) -> Placed:
        found = find_place(code, design, layers, lats, lons, corrections)
        if 0 in found.failures:
            raise found.failures[0]
        return found

    with compiling():
        here = placed(np.array([lat]), np.array([lon])).place  # to fail before anything is fetched
        needs = replace(_needs(code, design, VARIANTS, also), far_cover=code.far_cover(here))
        lats, lons, survey = survey_variants(layers, lat, lon, needs, progress, pins)
    if 0 in survey.failures:
        raise LayerError(survey.failures[0])
    ground = survey.ground
    found = placed(lats, lons)
    assert ground
    rays = ground.cut(0, ground.buffer(len(lats)))
    kept = stored_ground(ground.cell, ground.distances, ground.noise_floor, rays, ground.quality, ground.joins)
    site = Site(design, lats, lons, found.place, replace(survey, ground=kept), found.sources, found.flags, corrections)
    return replace(site, layers=layers.asked, reach=(float(needs.cover[0]), float(needs.buildings[0])))


def typed_site(code: Code, design: Design, elevation: float, corrections: list[Correction]) -> Site:
    place = nowhere(code, design, 1)
    if not has_speed(code, design, place, [])[0]:
        wanted = "region or the basic speed" if code.region_map else "basic speed"
        listed = f" {code.speed_choices(design)}" if code.speed_choices else ""
        raise InputError(f"Give the {wanted} ({code.basic_speed}).{listed}")
    cover = Cover.unknown(1, float(_needs(code, design, 1).cover[0]))
    survey = Survey(None, np.array([elevation]), cover, Neighbours.none())
    flag = Flag("typed-inputs", "No geodata was read: any hill, lee zone or elevation that was not typed is left out.")
    return Site(design, np.zeros(0), np.zeros(0), place, survey, [], [flag], corrections)
