"""Where no map gives the basic speed: the site speed for each value that it could be, to pick from."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import streamlit as st

from siteassess.api import read_design
from siteassess.assessment import Assessment
from siteassess.codes.framework.base import Code
from siteassess.codes.framework.design import Design
from siteassess.codes.framework.place import SpeedChoice, SpeedChoices
from siteassess.codes.registry import get_code
from siteassess.engine.annexes import by_annex
from siteassess.engine.choosing import local_code, resolve
from siteassess.engine.default_maps import save_default
from siteassess.geodesy import metres_between
from siteassess.parsing.units import Units
from siteassess.report.blocks import Text
from siteassess.sources.choice import LayerChoice
from siteassess.sources.layers import open_layers
from siteassess.ui import session as state
from siteassess.ui import widgets
from siteassess.ui.session import Picked, Session

_SAME_PLACE = 2000.0  # m within which a picked speed still stands


@dataclass(frozen=True)
class Offer:
    code: Code
    choices: SpeedChoices

    @property
    def worst(self) -> SpeedChoice:
        """Of the first edition, if there are several."""
        first = self.choices.values[0].edition
        return max((choice for choice in self.choices.values if choice.edition == first), key=lambda each: each.speed)


def offer_at(settings: dict[str, Any], layers: LayerChoice, lat: float, lon: float) -> Offer | None:
    design = read_design(settings)
    code = get_code(design.code or local_code(lat, lon))
    [(_, code, design)] = by_annex(code.under(design), design, open_layers(layers), np.array([lat]), np.array([lon]))
    return Offer(code, code.speed_choices(design)) if code.speed_choices else None


def design_with(settings: dict[str, Any], choice: SpeedChoice) -> Design:
    return read_design(settings | {"basic_speed": choice.speed, "edition": choice.edition or settings.get("edition")})


def show(session: Session, offer: Offer, assessment: Assessment, settings: dict[str, Any], units: Units) -> None:
    """`assessment` is for the worst choice. The others are computed from its survey."""

    def results() -> list[Assessment]:
        site, chosen = assessment.inputs, settings | {"code": assessment.code}
        return [Assessment(site.with_design(resolve(design_with(chosen, each))[1])) for each in offer.choices.values]

    widgets.show(
        Text("Pick the basic speed", "lead"),
        Text(f"We have no map of it here. {offer.choices.where}"),
        Text(f"It is {offer.code.basic_speed}. Each button gives the governing site speed that follows.", "small"),
    )
    with st.container(horizontal=True, gap="small"):
        for choice, result in zip(offer.choices.values, session.keep("choices", assessment, results), strict=True):
            label = f"{choice.label} → {units.show_speed(result.speed_ms)}"
            st.button(label, on_click=_pick, args=(session, offer.code, choice))
    widgets.show(
        Text("For another value, type it on the left.", "small"),
        Text(f"Until you pick, the speeds on this page are for {offer.worst.label}, and there is no report.", "alert"),
    )


def _pick(session: Session, code: Code, choice: SpeedChoice) -> None:
    key, text = f"{code.name} basic_speed", choice.label.split(" (")[0]
    st.session_state[key] = text
    if choice.edition:
        st.session_state[f"{code.name} edition"] = choice.edition
    session.picked = Picked(key, text, session.position or session.centre)


def forget_if_moved(session: Session) -> None:
    """A picked speed belongs to its place. Call this before the field is drawn."""
    picked = session.picked
    if picked and not (session.position and metres_between(*picked.position, *session.position) <= _SAME_PLACE):
        if st.session_state.get(picked.key) == picked.text and not session.project:
            st.session_state[picked.key] = ""
        session.picked = None


def offer_to_save(code: Code, settings: dict[str, Any], layers: LayerChoice) -> None:
    """Defaults belong to the installation, so a visitor to a shared one cannot set them."""
    own = layers.own("speed_map")
    if own and code.speed_choices and not state.is_shared() and st.button("Save this speed map as my default"):
        with widgets.reporting():
            design = read_design(settings | {"code": code.name})
            widgets.show(Text(f"Saved for {save_default(own[0], layers.speed_map_crs, design)}.", "small"))
