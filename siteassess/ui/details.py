"""The tabs under the answer: plots, working, comparison, and files."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from siteassess.api import compare
from siteassess.assessment import Assessment
from siteassess.errors import SiteAssessError
from siteassess.loads import Loads
from siteassess.project import open_project as read_project
from siteassess.project.saving import project_text
from siteassess.report import plots, summary, writing
from siteassess.report.blocks import Figures, Table, Text
from siteassess.report.section_plot import section_plot
from siteassess.ui import corrections, loads_form, loads_tab, sidebar, widgets
from siteassess.ui.session import Session
from siteassess.ui.sidebar import Inputs

_JOB = {"name": "Job name", "number": "Job number", "client": "Client", "engineer": "Engineer"}
_DOWNLOADS = {"pdf": "PDF report", "html": "HTML report", "csv": "CSV", "json": "JSON", "geojson": "GeoJSON"}


def show(session: Session, inputs: Inputs, assessment: Assessment, d: int, settled: bool) -> None:
    """Until the basic speed is `settled`, nothing can be downloaded."""
    code = assessment.standard
    direction = assessment.directions[d]
    units = inputs.units
    names = ["Plots", "Working", "Corrections", "Loads", "Compare codes", "Report and project"]
    if assessment.house:
        names.insert(-3, "House class")
    pictures, working, fixes, *houses, pressures, others, files = st.tabs(names, key="tab", on_change="rerun")
    if assessment.house:
        with houses[0]:
            widgets.show(summary.house_table(assessment.house), Text(summary.house_scope(assessment.house), "small"))
            corrections.show_house_form(session, assessment, assessment.house)
    with working:
        hill = Text(f"Wind from {direction.name}. {summary.hill_lines(code, direction, units)}")
        widgets.show(hill, *summary.direction_tables(code, direction))
        if assessment.sensitivity:
            widgets.show(summary.sensitivity_table(assessment.sensitivity, units))
    with fixes:
        corrections.show(session, assessment, d, units)
    with pressures:
        loads = loads_tab.show(session, assessment, units, bool(pressures.open), settled)
    with files:
        if isinstance(loads, str):
            widgets.alert(f"The report and project leave out the loads. {loads}")
        if settled:
            _files(session, inputs, loads.assessment if isinstance(loads, Loads) else assessment)
        else:
            widgets.show(Text("Pick the basic speed first."))
            open_project(session)
    if pictures.open:
        with pictures:
            widgets.show(*session.keep("plots", (assessment, d, units), lambda: _plots(assessment, d, inputs)))
            widgets.show(summary.height_table(assessment, units))
    if others.open:
        with others, widgets.reporting():
            _comparison(session, inputs, assessment)


def _plots(assessment: Assessment, d: int, inputs: Inputs) -> list[Figures]:
    pair = [
        (plots.terrain(assessment, d, inputs.units), "Terrain against distance"),
        (plots.profile(assessment, d, inputs.units), "Speed up the building"),
    ]
    figures = [Figures(pair, 0.9)]
    if assessment.inputs.survey.ground:
        figures.insert(0, Figures([(section_plot(assessment, d, inputs.units), "Section")], 0.9))
    return figures


def _comparison(session: Session, inputs: Inputs, assessment: Assessment) -> None:
    if session.project or not session.position:
        widgets.show(Text("Each code needs its own survey. Survey the site again from layers to compare them."))
        return
    arguments = (*session.position, assessment.site.height_m)
    roof = assessment.site.roof_height_m
    rows = session.keep(
        "comparison",
        (arguments, roof, inputs.layers),
        lambda: compare(*arguments, roof_height=roof, **inputs.layers.model_dump()),
    )

    def highest(row: dict[str, Any], bearing: int) -> str:
        near = [side for side in row["directions"] if abs((side["bearing_deg"] - bearing + 180) % 360 - 180) <= 15]
        return f"{max(side['exposure_ratio'] for side in near):.2f}"

    by_direction = [[row["title"], *(highest(row, b) for b in range(0, 360, 45))] for row in rows if "error" not in row]
    widgets.show(
        Text(
            "Site speed over each code's own open-country speed at 10 m, with no corrections. A mean speeds up "
            "more than a gust."
        ),
        summary.comparison_table(rows),
        Table(["Highest within 15° of", "N", "NE", "E", "SE", "S", "SW", "W", "NW"], by_direction),
    )


def _files(session: Session, inputs: Inputs, assessment: Assessment) -> None:
    job = {
        name: column.text_input(label, key=f"job {name}", max_chars=200)
        for (name, label), column in zip(_JOB.items(), st.columns(4), strict=True)
    }

    def content(kind: str) -> bytes:
        named = Assessment(assessment.inputs.with_job(**job))
        if kind == "project":
            return project_text(named).encode()
        return writing.render(named, kind, inputs.units)

    with st.container(horizontal=True):
        for kind, label in _DOWNLOADS.items():
            st.download_button(
                label,
                partial(content, kind),
                f"wind-speeds.{kind}",
                on_click="ignore",
                type="primary" if kind == "pdf" else "secondary",
            )
        st.download_button(
            "Save project", partial(content, "project"), "site.siteassess.json", "application/json", on_click="ignore"
        )
    open_project(session)


def open_project(session: Session) -> None:
    def opened() -> None:
        if not (file := st.session_state.project_file):
            return
        try:
            site = read_project(str(widgets.stored(session, [file], layer=False))).inputs
        except SiteAssessError as error:
            session.notice = str(error)
            return
        session.move((float(site.lat[0]), float(site.lon[0])) if len(site.lat) else None)
        session.look_at(session.position or session.centre)
        session.project = replace(site, structure=None)  # which the fields now hold
        loads_form.restore(session, site.code, site.structure)
        session.corrections[site.code.name] = list(site.corrections)
        sidebar.restore(site.design)
        st.session_state.update({f"job {name}": getattr(site.job, name) for name in _JOB})

    st.file_uploader("Open a project", ["json"], key="project_file", on_change=opened, max_upload_size=20)
