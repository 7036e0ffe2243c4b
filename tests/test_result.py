"""The typed result, its plain data and its published schema."""

import json
from dataclasses import FrozenInstanceError

import jsonschema
import pytest
from pytest import approx

import siteassess
from scripts import build_schema
from siteassess.codes.registry import BUILT_IN
from tests.project.test_formats import samples

SCHEMA = json.loads(build_schema.PATH.read_text())
RIDGE = {"kind": "hill", "direction": "NW", "shape": "ridge", "H_m": 30, "Lu_m": 75, "x_m": 20, "reason": "<i>Seen</i>"}


@pytest.fixture(scope="module")
def typed():
    return siteassess.calculate(10, region="A2", terrain=2, orientation=20, overrides=[RIDGE])


def test_attributes_against_a_hand_calculation(typed):
    # L_1 = 0.36 x 75 = 27 m, so M_h = 1 + 30 / (3.5 x 37) x (1 - 20 / 108) = 1.18876, and V = 45 x 0.95 x M_h.
    wind = typed.directions["NW"]
    assert wind is typed.directions[7] is typed.directions["nw"]
    assert (wind.hill.kind, wind.hill.H_m, wind.hill.x_m, wind.hill.zone_m) == ("ridge", 30, 20, (108, 108))
    assert (wind.factors["M_h"], wind.speed_ms) == approx((1.18876, 50.8195), abs=1e-4)
    assert (wind.working["M_h"].clause, wind.working["M_h"].origin, wind.terrain.category) == ("4.4.2", "user", "TC2")
    assert (typed.governing.name, typed.region.name, typed.design.return_period) == ("NW", "A2", 500)
    assert [face.bearing_deg for face in typed.faces] == [20, 110, 200, 290]
    assert typed.faces[3].speed_ms == approx(50.8195, abs=1e-4)
    assert typed.directions["N"].hill is None and typed.site.lat is None and typed.sources == ()


def test_an_unknown_direction_lists_the_known_ones(typed):
    with pytest.raises(KeyError, match="Choose from N, NE"):
        typed.directions["NNW"]


def test_changing_what_was_read_does_not_change_the_result(typed):
    before = json.dumps(typed.to_dict())
    typed.to_dict()["directions"][0]["factors"].clear()
    typed.warnings.clear()
    with pytest.raises(FrozenInstanceError):
        typed.directions[0].speed_ms = 1
    assert json.dumps(typed.to_dict()) == before


def test_warnings_are_still_plain_dicts(typed):
    assert json.loads(json.dumps(typed.warnings)) == typed.warnings == typed.to_dict()["warnings"] != []


def test_a_notebook_shows_a_table_with_its_warnings_and_keeps_text_as_text(typed):
    page = typed._repr_html_()
    assert page.count("<tr") == 9 and "<td>1.189</td>" in page and "50.8 m/s from NW" in page
    assert "typed-inputs" in page and "&lt;i&gt;Seen" in page


def test_the_published_schema_is_current():
    assert build_schema.result_schema() == SCHEMA, "run: python -m scripts.build_schema"


@pytest.mark.parametrize("code", BUILT_IN)
def test_results_fit_the_schema(code):
    no_hill = {"kind": "hill", "direction": "N", "shape": "none", "reason": "Levelled"}
    result = siteassess.assess(-42.34, 173.89, 8, sample=True, code=code, basic_speed=44, overrides=[no_hill])
    jsonschema.Draft202012Validator(SCHEMA).validate(json.loads(json.dumps(result.to_dict())))


def test_results_of_the_first_release_fit_it_and_a_broken_one_does_not(typed):
    validator = jsonschema.Draft202012Validator(SCHEMA)
    assert all(validator.is_valid(sample["result"]) for sample in samples(1).values())
    broken = typed.to_dict()
    del broken["directions"][7]["hill"]["x_m"]
    assert not validator.is_valid(broken)
