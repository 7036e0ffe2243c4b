"""Forms for correcting what was derived."""

from dataclasses import replace
from typing import Any

import streamlit as st

from siteassess.assessment import Assessment
from siteassess.codes.asnzs1170.tables import SPEEDS as REGIONS
from siteassess.codes.framework.design import Correction
from siteassess.errors import InputError
from siteassess.parsing.units import Units
from siteassess.report import summary
from siteassess.report.blocks import Text
from siteassess.survey.surfaces import Surface
from siteassess.ui import widgets
from siteassess.ui.session import Session

Fields = dict[str, Any]
_SURFACES = [
    s.name.lower()
    for s in (
        Surface.OPEN,
        Surface.SMOOTH,
        Surface.WATER,
        Surface.SCATTERED,
        Surface.FOREST,
        Surface.SUBURB,
        Surface.CITY,
    )
]


def _terrain(row: Fields, assessment: Assessment) -> Fields:
    a, b, c = st.columns(3)
    start = a.number_input("From, m", 0.0, value=0.0, step=50.0, format="%g")
    end = b.number_input("To, m", 1.0, value=20_000.0, step=50.0, format="%g")
    return {"kind": "terrain", "segments": [(start, end, c.selectbox("Category", assessment._site.code.categories))]}


def _shape(row: Fields, column: Any, bearing: Any) -> Fields:
    hill, shapes = row["hill"] or {}, ["escarpment", "ridge", "hill", "none"]
    return {
        "kind": "hill",
        "shape": column.selectbox("Shape", shapes, shapes.index(hill.get("kind", "escarpment"))),
        "bearing_deg": bearing.number_input(
            "Section bearing, °", value=float((hill or row)["bearing_deg"]), step=2.5, format="%g"
        ),
    }


def _lengths(columns: Any, fields: dict[str, tuple[str, float | None]]) -> Fields:
    return {
        name: column.number_input(label, value=None if value is None else round(float(value), 1), step=5.0, format="%g")
        for (name, (label, value)), column in zip(fields.items(), columns, strict=False)
    }


def _lee_slope(row: Fields, assessment: Assessment) -> dict[str, tuple[str, float | None]]:
    return {"Ld_m": ("Ld, m", (row["hill"] or {}).get("Ld_m"))} if assessment._site.code.whole_slope else {}


def _crest_and_foot(row: Fields, assessment: Assessment) -> Fields:
    st.caption("Positions as on the section plot: metres downwind of the site, so upwind is negative.")
    hill, columns = row["hill"] or {"x_m": 0, "foot_m": -200}, st.columns(5)
    fields: dict[str, tuple[str, float | None]] = {
        "crest_m": ("Crest at, m", -hill["x_m"]),
        "foot_m": ("Foot at, m", hill["foot_m"]),
    }
    return _shape(row, *columns[:2]) | _lengths(columns[2:], fields | _lee_slope(row, assessment))


def _hill(row: Fields, assessment: Assessment) -> Fields:
    upwind = "the whole upwind slope" if assessment._site.code.whole_slope else "from the crest upwind to half height"
    st.caption(f"Lu is {upwind}. x is positive downwind of the crest.")
    columns = st.columns(6)
    fields = {f"{name}_m": (f"{name}, m", (row["hill"] or {}).get(f"{name}_m")) for name in ("H", "Lu", "x")}
    return _shape(row, *columns[:2]) | _lengths(columns[2:], fields | _lee_slope(row, assessment))


def _building(row: Fields, assessment: Assessment) -> Fields:
    near = assessment._site.survey.neighbours
    nearest = near.footprints.id[near.building[near.site == 0][near.distance[near.site == 0].argsort()[:300]]]
    listed = {
        b["id"]: f"{b['id']}: {b['distance_m']:.0f} m away, {b['reason'] or 'counted'}"
        for b in row["shielding"].get("buildings", [])
    }
    a, b, c = st.columns([2, 1, 1])
    return {
        "kind": "building",
        "direction": "all",
        "building": a.selectbox(
            "Building", list(listed) or nearest.tolist(), format_func=lambda name: listed.get(name, name)
        ),
        "height_m": b.number_input("Its height, m", 0.1, value=None, format="%g", placeholder="Unchanged"),
        "counts": {"May count": True, "Does not count": False}.get(
            c.selectbox("Whether it counts", ["Unchanged", "May count", "Does not count"])
        ),
    }


def _factor(row: Fields, assessment: Assessment) -> Fields:
    a, b = st.columns(2)
    return {
        "kind": "factor",
        "factor": a.selectbox("Factor", list(row["factors"])),
        "value": b.number_input("Value", 0.01, value=1.0, step=0.01),
    }


_FORMS = {
    "Terrain": _terrain,
    "Crest and foot": _crest_and_foot,
    "Hill": _hill,
    "Building": _building,
    "Shielding off": lambda *_: {"kind": "shielding"},
    "Future cover": lambda *_: {"kind": "cover", "direction": "all", "surface": st.selectbox("It will be", _SURFACES)},
    "Region": lambda *_: {"kind": "region", "direction": "all", "region": st.selectbox("Wind region", list(REGIONS))},
    "Factor": _factor,
}


def show(session: Session, assessment: Assessment, d: int, units: Units) -> None:
    site, row = assessment._site, assessment._data["directions"][d]
    if site.corrections:
        widgets.show(summary.correction_table(assessment._data, units))
        _remove_buttons(session.corrections[site.code.name], site.code.name)
    kinds = [kind for kind in _FORMS if kind != "Region" or "region" in site.code.takes]
    kind = str(
        st.segmented_control(
            f"Correct, for wind from {row['name']}", kinds, default="Terrain", required=True, key="correction kind"
        )
    )
    if kind != "Future cover":
        session.sketch = None
    elif session.sketch is None:
        st.button("Draw the area on the map", on_click=lambda: setattr(session, "sketch", []))
        return
    else:
        st.caption(f"Click its corners on the map: {len(session.sketch)} so far.")
        st.button("Stop drawing", on_click=lambda: setattr(session, "sketch", None))
    with st.form(f"correction {kind} {row['name']}"):
        fields = {"polygon": session.sketch} | _FORMS[kind](row, assessment)
        reason = st.text_input("Reason", max_chars=500)
        if "direction" not in fields:
            fields["direction"] = "all" if st.checkbox("For every direction") else row["name"]
        if st.form_submit_button("Apply", type="primary"):
            with widgets.reporting():
                if kind == "Future cover" and len(session.sketch or []) < 3:
                    raise InputError("Click at least three corners on the map.")
                correction = Correction.checked(fields | {"reason": reason})
                replace(
                    site, corrections=[*site.corrections, correction]
                ).result()  # refuse it now if it cannot be used
                session.corrections[site.code.name].append(correction)
                session.sketch = None
                st.rerun()


def _remove_buttons(listed: list[Correction], code: str) -> None:
    with st.container(horizontal=True):
        for k, correction in enumerate(listed):
            st.button(
                f"Remove {k + 1} ({correction.kind})", key=f"remove {code} {k}", on_click=listed.__delitem__, args=(k,)
            )


def show_list(session: Session) -> None:
    """With no result to show, a correction may be the cause, so they can still be removed."""
    for code, listed in session.corrections.items():
        if listed:
            widgets.show(
                *(Text(f"{k + 1}. {correction.describe()}: {correction.reason}") for k, correction in enumerate(listed))
            )
            _remove_buttons(listed, code)
