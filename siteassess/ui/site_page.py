"""One site: the map, the answer, and why."""

from dataclasses import replace
from typing import Any

import folium
import shapely
import streamlit as st

from siteassess.api import read_design
from siteassess.assessment import Assessment
from siteassess.engine.place import resolve
from siteassess.engine.single import survey_site
from siteassess.errors import InputError, SiteAssessError
from siteassess.report import features, leaflet, plots, relief, summary
from siteassess.report.blocks import Figures, Text
from siteassess.sources.layers import open_layers
from siteassess.ui import corrections, details, search, widgets
from siteassess.ui import session as state
from siteassess.ui.session import OWN, Session
from siteassess.ui.sidebar import Inputs


def _assess(session: Session, inputs: Inputs) -> Assessment | None:
    if inputs.fault:
        raise InputError(inputs.fault)
    if session.project:
        code, design = resolve(read_design(inputs.design))
        site = session.project.with_design(design)
        return session.keep(
            "assessment",
            (session.project, design, list(session.corrections[code.name])),
            lambda: Assessment(replace(site, corrections=list(session.corrections[code.name]))),
        )
    if not session.position:
        return None
    lat, lon = session.position
    code, design = resolve(read_design(inputs.design), lat, lon)
    given, status = list(session.corrections[code.name]), st.empty()

    def make() -> Assessment:
        site = survey_site(
            code,
            design,
            open_layers(inputs.layers),
            lat,
            lon,
            given,
            None if inputs.layers.dem or inputs.layers.sample else status.caption,
        )
        return Assessment(site.at_address(session.match) if session.match else site)

    try:
        return session.keep("assessment", (lat, lon, design, inputs.layers, given, session.match), make)
    finally:
        status.empty()


def _follow_new_dem(session: Session, inputs: Inputs) -> None:
    """Go to a newly given DEM if the site is not on it."""
    if (
        st.session_state.source == OWN
        and inputs.layers.dem
        and session.kept.get("dem", (None,))[0] != inputs.layers.dem
    ):
        middle = session.keep("dem", inputs.layers.dem, lambda: state.middle_of(inputs.layers))
        if not (session.position and open_layers(inputs.layers).dems()[-1].extent.holds(*session.position)):
            session.move(middle)
            session.look_at(middle)
            st.rerun()


def show(session: Session, inputs: Inputs) -> None:
    left, right = st.container(key="first").columns([3, 2], gap="medium")
    assessment = None
    with right, st.container(key="answer"):
        if inputs.layers.sample and not session.project:
            widgets.alert(f"{summary.MADE_UP}.")
        try:
            _follow_new_dem(session, inputs)
            with st.spinner("Assessing. The first site after installing takes about half a minute."):
                assessment = _assess(session, inputs)
        except SiteAssessError as error:
            widgets.alert(str(error) + " For a real site, choose other layers on the left." * ("made-up" in str(error)))
        else:
            _answer(session, assessment, inputs) if assessment else widgets.show(Text("Click a site on the map."))
    session.assessment = assessment
    with left:
        search.show(session, inputs.geocoder)
        d = _direction(assessment) if assessment else 0
        _map(session, inputs, assessment, d)
    if assessment:
        data = assessment._data
        widgets.show(
            summary.factor_table(data, inputs.units),
            *(Text(f"{w['code']}: {w['message']}", "alert") for w in data["warnings"]),
        )
        details.show(session, inputs, assessment, d)
    else:
        corrections.show_list(session)
        details.open_project(session)


def _answer(session: Session, assessment: Assessment, inputs: Inputs) -> None:
    data, units = assessment._data, inputs.units
    notes = [f"{summary.MADE_UP}."] * (data["made_up"] and (bool(session.project) or not inputs.layers.sample))
    count = len([warning for warning in data["warnings"] if warning["code"] != "sample-data"])
    widgets.show(
        *(Text(note, "alert") for note in notes),
        Text(summary.headline(data, units), "lead"),
        Text(f"{summary.basis(data, units)} {summary.position(data, units)}.", "small"),
        Text(summary.drivers(data)),
        Figures(
            [
                (
                    session.keep("polar", (assessment, units), lambda: plots.polar(assessment, units)),
                    "Speed by direction",
                )
            ],
            0.72,
        ),
        summary.face_table(data, units),
        Text(summary.sensitivity_line(data, units)),
        *[Text(f"{count} warning{'s' * (count > 1)}: see below.", "alert")] * bool(count),
    )
    if session.project and len(session.project.lat):
        st.caption("From the project's own survey, which fixes the code and height.")
        st.button(
            "Survey again from the chosen layers",
            on_click=lambda: setattr(session, "project", None),
            disabled=inputs.layers.sample != data["made_up"],
        )


def _direction(assessment: Assessment) -> int:
    names = assessment._site.code.directions
    if st.session_state.get("direction") not in names:
        st.session_state.direction = assessment.direction
    chosen = st.segmented_control(
        "Wind from", names, key="direction", required=True, label_visibility="collapsed", width="stretch"
    )
    return names.index(str(chosen))


def _map(session: Session, inputs: Inputs, assessment: Assessment | None, d: int) -> None:
    shown: list[dict[str, Any]] = []
    colours: dict[str, str] = {}
    background = None
    # A new base map is a new map: it opens on the site.
    session.keep("base", inputs.base, lambda: session.look_at(session.position or session.centre))
    if assessment and session.position:
        site, colours = assessment._site, features.category_colours(assessment._site.code.categories)
        zones = (
            features.zone_features(*session.position, site.code.directions[d]) if site.code.name == "asnzs1170" else ()
        )
        shown = [
            *zones,
            *features.context_features(assessment),
            *features.direction_features(assessment, d),
            *features.site_features(assessment),
        ]
    elif session.position:
        shown = [features.feature("site", shapely.Point(session.position[::-1]), "Site")]
    if session.project and session.position and not inputs.base:
        saved = session.keep(
            "saved relief", session.project.lat.tolist(), lambda: relief.from_survey(session.project, 2500)
        )
        background = folium.raster_layers.ImageOverlay(relief.data_uri(saved.pixels), saved.bounds, pixelated=False)
    elif not inputs.base:
        background = widgets.shaded_relief(session, inputs.layers, session.position or session.centre)
    if corners := session.sketch:
        shown += [features.feature("future", shapely.Point(corner), "Corner") for corner in corners]
        shown += [features.feature("future", shapely.Polygon(corners), "Area being drawn")] if len(corners) > 2 else []

    def style(item: dict[str, Any]) -> dict[str, Any]:
        return (
            {"weight": 0, "fillColor": colours[item["category"]], "fillOpacity": 0.5}
            if item["kind"] == "terrain"
            else features.STYLES[item["kind"]][1]
        )

    def clicked(lat: float, lon: float) -> None:
        try:
            session.move((float(lat), float(lon))) if session.sketch is None else session.sketch.append((lon, lat))
        except InputError as error:
            session.notice = str(error)
        if abs(lon) > 180 and session.position:  # another copy of the world, where the overlay would not show
            session.look_at(session.position)

    widgets.draw_map(
        session, "map", inputs.base, [background, widgets.feature_layer(shown, style)], session.centre, 15, 600, clicked
    )
    kinds = {item["properties"]["kind"] for item in shown}
    swatches = {name: f"background:{colour}" for name, colour in colours.items()}
    st.html(
        leaflet.legend(
            swatches | {label: _swatch(kind, css) for kind, (label, css) in features.STYLES.items() if kind in kinds}
        )
    )


def _swatch(kind: str, style: dict[str, Any]) -> str:
    if "fillColor" not in style:
        return f"height:6px;border-top:2px {'dashed' if 'dashArray' in style else 'solid'} {style['color']}"
    return (
        f"background:{style['fillColor']};border:1.5px solid "
        f"{style['color']};border-radius:{6 * (kind in ('crest', 'foot', 'site'))}px"
    )
