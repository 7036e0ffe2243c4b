"""The Site page's map: the chosen direction's cover, buildings and section, and what a click does."""

from typing import Any

import folium
import shapely
import streamlit as st

from siteassess.assessment import Assessment
from siteassess.errors import InputError
from siteassess.report import features, leaflet, relief
from siteassess.ui import widgets
from siteassess.ui.session import Session
from siteassess.ui.sidebar import Inputs


def show_map(session: Session, inputs: Inputs, assessment: Assessment | None, d: int) -> None:
    shown: list[dict[str, Any]] = []
    colours: dict[str, str] = {}
    background = None
    # A new base map is a new map: it opens on the site.
    session.keep("base", inputs.base, lambda: session.look_at(session.position or session.centre))
    if assessment and session.position:
        code, direction = assessment.standard, assessment.directions[d]
        colours = features.category_colours(code.categories)
        shown = [
            *features.region_features(code, *session.position, direction.name),
            *features.context_features(assessment),
            *features.direction_features(assessment, direction),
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
        if len(corners) > 2:
            shown.append(features.feature("future", shapely.Polygon(corners), "Area being drawn"))

    def style(item: dict[str, Any]) -> dict[str, Any]:
        if item["kind"] == "terrain":
            return {"weight": 0, "fillColor": colours[item["category"]], "fillOpacity": 0.5}
        return features.STYLES[item["kind"]][1]

    def clicked(lat: float, lon: float) -> None:
        try:
            if session.sketch is None:
                session.move((float(lat), float(lon)))
            else:
                session.sketch.append((lon, lat))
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
    radius = 6 if kind in ("crest", "foot", "site") else 0
    return f"background:{style['fillColor']};border:1.5px solid {style['color']};border-radius:{radius}px"
