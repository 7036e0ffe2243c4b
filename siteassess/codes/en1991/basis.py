"""Clause 4.2: the basic velocity, from an annex's values or those that the user gave in their place."""

from dataclasses import replace
from typing import Any

import numpy as np

from siteassess.codes.en1991.annex import RECOMMENDED, Annex, Basis
from siteassess.codes.en1991.zones import Zones
from siteassess.codes.framework.base import Case
from siteassess.codes.framework.factor import DEFAULT, DERIVED, ESTIMATED, USER, Factor
from siteassess.codes.shared import annex_a


def _map_speed(case: Case, annex: Annex, zones: Zones) -> Factor:
    given = case.place.basic_speed
    if not annex.zones:
        origin = DERIVED if annex.speed else ESTIMATED
        return case.basic_speed("4.2", origin if case.place.basic_note[0].startswith(annex.title) else USER)
    speed = np.where(np.isnan(given), [annex.zones[name] for name in zones.used], given)[:, None]
    if np.isfinite(given[0]):
        return replace(case.basic_speed("4.2"), value=speed)
    return Factor(speed, "4.2", USER if zones.typed else DERIVED, "zone {zone}", {"zone": zones.used[:, None]})


def find_basis(case: Case, annex: Annex, zones: Zones) -> Basis:
    options = case.options

    def chosen(name: str, national: Any) -> Any:
        return getattr(options, name) if name in options.model_fields_set else national

    def factor(name: str, national: Any = 1.0) -> Factor:
        if name in options.model_fields_set:
            return Factor(getattr(options, name), "4.2", USER, "national value")
        if national != 1.0:
            return Factor(national, "4.2", DERIVED, "Table of the annex")
        return Factor(1.0, "4.2", DEFAULT, "recommended value")

    c_alt = factor("c_alt")
    if annex.altitude and "c_alt" not in options.model_fields_set:
        c_alt = annex.altitude(case, zones.used)
    K = np.array([[annex.K[name]] for name in zones.used]) if isinstance(annex.K, dict) else annex.K
    factors = {
        "v_b0": _map_speed(case, annex, zones),
        "c_dir": factor("c_dir", annex.c_dir),
        "c_season": factor("c_season"),
        "c_alt": c_alt,
        "c_prob": annex_a.probability(case, "4.2", chosen("K", K), chosen("n", annex.n)),
    }
    under = "" if annex is RECOMMENDED else f" under the {annex.title}"
    meaning = f"gust equivalent to q_p{under}, {case.design.return_period or 50:g}-year return period"
    return Basis(zones.used, factors, chosen("rho", annex.rho), meaning)
