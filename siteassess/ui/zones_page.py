"""A planner's map, where a click explains any cell."""

import io
import zipfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import folium
import rasterio
import shapely
import streamlit as st
from pyproj import CRS

from siteassess.api import assess
from siteassess.codes.registry import all_codes
from siteassess.errors import InputError
from siteassess.geodesy import box_around
from siteassess.notes import Source
from siteassess.parsing.units import parse_number
from siteassess.report import summary
from siteassess.report.blocks import Table, Text
from siteassess.report.features import STYLES, feature
from siteassess.sources.grid import DEGREES, transformer
from siteassess.ui import widgets
from siteassess.ui.session import Session
from siteassess.ui.sidebar import Inputs
from siteassess.zones.run import ZoneMap, draw_zones

MAX_CELLS = 250_000


@dataclass
class _Run:
    folder: Path
    drawn: ZoneMap
    cell: tuple[float, float] | None = None  # the centre of the one clicked


def show(session: Session, inputs: Inputs) -> None:
    centre = session.position or session.centre
    a, b, c, d, e = st.columns([1, 1, 1.3, 1.3, 1], vertical_alignment="bottom")
    width = a.number_input(
        "Width, km", 0.2, 100.0, 3.0, 0.5, "%g", help="Of a square around the site chosen on the Site page"
    )
    cell = b.number_input("Cell, m", 5.0, 1000.0, 30.0, 5.0, "%g")
    titles = {None: "By country"} | {scheme.name: scheme.title for code in all_codes() for scheme in code.schemes}
    scheme = c.selectbox("Zones", list(titles), format_func=lambda name: titles[name])
    breaks = d.text_input("Or your own breaks, m/s", placeholder="35, 45, 55")
    with st.expander(
        f"Boundary and parcels. The height and code are set on the left; a map may have {MAX_CELLS:,} cells."
    ):
        boundary, parcels = (
            widgets.upload(session, label, f"zones {label}")
            for label in ("Boundary, in place of the square", "Parcels")
        )
    key = None
    with widgets.reporting():
        if inputs.fault:
            raise InputError(inputs.fault)
        area: dict[str, Any] = {"boundary": boundary()} if boundary() else {"bbox": box_around(*centre, 500 * width)}
        limits = [parse_number(part, "Break") for part in breaks.split(",")] if breaks else None
        request: dict[str, Any] = area | {
            "cell": cell,
            "scheme": None if limits else scheme,
            "breaks": limits,
            "parcels": parcels(),
        }
        key = (request, inputs.design, inputs.layers)
        if e.button("Make the map", type="primary", width="stretch"):
            with widgets.progress_bar() as progress:
                folder = session.new_folder()
                drawn = draw_zones(
                    folder,
                    max_cells=MAX_CELLS,
                    progress=progress,
                    **request,
                    **inputs.design,
                    **inputs.layers.model_dump(),
                )
                session.kept["zones"] = key, _Run(folder, drawn)
    if inputs.layers.sample:
        widgets.alert(f"{summary.MADE_UP}.")
    if run := session.recall("zones", key):
        _results(session, inputs, run)


def _cell_centre(run: _Run, lat: float, lon: float) -> tuple[float, float] | None:
    with rasterio.open(run.folder / "speed.tif") as data:
        crs = CRS(data.crs.to_wkt())
        row, column = data.index(*transformer(DEGREES, crs).transform(lon, lat))
        if not (0 <= row < data.height and 0 <= column < data.width):
            return None
        lon, lat = transformer(crs, DEGREES).transform(*data.xy(row, column))
        return lat, lon


def _archive(folder: Path) -> bytes:
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for path in sorted(folder.iterdir()):
            archive.write(path, path.name)
    return out.getvalue()


def _results(session: Session, inputs: Inputs, run: _Run) -> None:
    about, (picture, bounds) = run.drawn.summary, run.drawn.picture
    centre = (bounds[0][0] + bounds[1][0]) / 2, (bounds[0][1] + bounds[1][1]) / 2
    left, right = st.container(key="first").columns([3, 2], gap="medium")
    with left:
        background = None if inputs.base else widgets.shaded_relief(session, inputs.layers, centre)
        marker = widgets.feature_layer(
            [feature("site", shapely.Point(run.cell[::-1]), "This cell")] if run.cell else [],
            lambda _: STYLES["site"][1],
        )
        layers = [background, folium.raster_layers.ImageOverlay(picture, bounds, opacity=0.65), marker]
        widgets.draw_map(
            session,
            "zones map",
            inputs.base,
            layers,
            centre,
            14,
            540,
            lambda lat, lon: setattr(run, "cell", _cell_centre(run, lat, lon)),
        )
        st.html(run.drawn.legend)
    with right, st.container(key="answer"):
        areas = [
            [zone["zone"], zone["speeds"], f"{zone['area_km2']:.2f}", f"{zone['share']:.0%}"] for zone in about["zones"]
        ]
        widgets.show(
            Text(f"{about['basis']} {about['note']}", "small"), Table(["Zone", "Speeds", "km²", "Share"], areas)
        )
        st.download_button("Download the GIS files", lambda: _archive(run.folder), "wind-zones.zip", on_click="ignore")
        with widgets.reporting():
            if run.cell:
                _explain(inputs, run.cell, about["code"])
            else:
                widgets.show(Text("Click any cell to see why it has its speed."))
    widgets.show(
        *(
            Text(f"{w['code']}, in {w['cells']:,} cells, such as: {w['example']}", widgets.WARNING_STYLES[w["level"]])
            for w in about["warnings"]
        ),
        summary.source_table(Source(**source) for source in about["sources"]),
    )


def _explain(inputs: Inputs, cell: tuple[float, float], code: str) -> None:
    design: dict[str, Any] = inputs.design | {"code": code}
    assessment = assess(cell[0], cell[1], **design, **inputs.layers.model_dump())
    standard, units = assessment.standard, inputs.units
    governing = assessment.directions[assessment.direction]
    symbols = [standard.report.symbol(name) for name in governing.factors]
    widgets.show(
        Text(summary.headline(assessment, units), "lead"),
        Text(f"{summary.position(assessment, units)}.", "small"),
        Text(f"{summary.drivers(assessment)} {summary.hill_line(standard, governing.hill, units)}"),
        Table(symbols, [[f"{value:.3g}" for value in governing.factors.values()]]),
        *(Text(warning["message"], widgets.WARNING_STYLES[warning["level"]]) for warning in assessment.warnings),
    )
