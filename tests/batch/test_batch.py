import csv
import json
import sqlite3

import geopandas
import numpy as np
import openpyxl
import pandas
import pypdf
import pytest
from pytest import approx

import siteassess
from siteassess import InputError
from siteassess.batch import computing
from tests.landscape import DATA, needs_data, speeds
from tests.server import wait_for

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning:tests")
CLEAN = "id,name,lat,lon,height\n007,Café,-42.34,173.89,8\n008,=1+1,-42.345,173.895,5.5\n"


def batch(tmp_path, content, name="sites.csv", **settings):
    (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return siteassess.assess_batch(tmp_path / name, **{"sample": True} | settings)


def scatter(path, count):
    lat, lon = np.random.default_rng(0).uniform((-42.37, 173.85), (-42.31, 173.93), (count, 2)).T
    pandas.DataFrame({"lat": lat, "lon": lon}).to_csv(path, index=False)
    return path


def assert_rows_equal_clicks(rows, **layers):
    for row in rows.to_dict("records"):
        own = {
            name: row[name]
            for name in ("height", "orientation", "code", "basic_speed", "return_period")
            if pandas.notna(row.get(name))
        }
        click = siteassess.assess(row["lat"], row["lon"], **own, **layers).to_dict()
        assert [row[f"speed_{side['name']}"] for side in click["directions"]] == approx(speeds(click), rel=1e-12)
        assert row["face_90_ms"] == approx(click["faces"][1]["speed_ms"], rel=1e-12)
        assert set(row["warnings"].split()) == {warning["code"] for warning in click["warnings"]}


def test_every_row_equals_a_click_under_every_code(tmp_path):
    random, sites = np.random.default_rng(5), pandas.read_csv(scatter(tmp_path / "s.csv", 42))
    sites[["lat", "lon"]] = (sites.to_numpy() - (-42.345, 173.897)) / 3 + (-42.345, 173.897)  # around the town
    sites["code"] = ["asnzs1170", "sans10160", "en1991", "asce7", "is875", "aij", "cp3"] * 6
    sites = sites.assign(
        height=random.uniform(3, 30, 42).round(1), orientation=random.uniform(0, 360, 42), basic_speed=44
    )
    assert_rows_equal_clicks(siteassess.assess_batch(sites, sample=True), sample=True)


@needs_data
def test_rows_equal_clicks_on_real_layers():
    lat, lon = np.random.default_rng(6).uniform((-36.864, 174.75), (-36.848, 174.79), (25, 2)).T
    layers = dict.fromkeys(("dem", "landcover", "buildings"), DATA / "nz-auckland")
    rows = siteassess.assess_batch(
        pandas.DataFrame({"lat": lat, "lon": lon, "height": 6, "return_period": 1000}), **layers
    )
    assert rows["sources"].str.contains("mesh_5m.*nzdem").all()  # the two DEMs are stacked
    assert_rows_equal_clicks(rows, **layers)


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.encode("utf-16-le"),
        CLEAN.encode("cp1252"),
        CLEAN.replace(",", ";").replace(".", ","),
        "sep=,\r\nSite list\r\n\r\n" + CLEAN.replace("\n", "\r\n,,,,\r\n"),
        CLEAN.replace("lat,lon,height", " Latitude ,LONG,Height (m)").replace(",", "\t"),
        "id,name,Easting,Northing,crs,height\n007,Café,1673314.29,5312089.31,NZTM,8 "
        "m\n008,=1+1,1673720.33,5311529.81,2193,18.0446 ft\n",
    ],
)
def test_files_as_people_save_them(tmp_path, content):
    rows = batch(tmp_path, content)
    assert (list(rows["id"]), list(rows["name"]), list(rows["status"])) == (
        ["007", "008"],
        ["Café", "=1+1"],
        ["ok", "ok"],
    )
    assert list(rows["governing_speed_ms"]) == approx(list(batch(tmp_path, CLEAN)["governing_speed_ms"]), abs=0.01)


def test_a_bad_row_fails_alone(tmp_path, cli):
    bad = {
        "173.89,-42.34,8,": "swapped",
        "-41,174,8,": "outside",
        "-42.34,173.89,250,": "200 m",
        "-42.34,173.89,,": "no height",
        "x,y,8,": "Latitude",
        "-42,34,173,89,8,": "cells",
        "-42.34,173.89,8,nbc": "nbc",
    }
    (tmp_path / "s.csv").write_text("\n".join(["lat,lon,height,code", *bad, "-42.34,173.89,8,"]))
    status, out, _ = cli("batch", tmp_path / "s.csv", "--sample", "--out", tmp_path / "o.csv")
    *failed, good = csv.DictReader((tmp_path / "o.csv").read_text("utf-8").splitlines())
    assert (status, good["status"]) == (1, "ok") and "1 of 8" in out
    assert all(
        cause in row["message"] and not row["governing_speed_ms"]
        for cause, row in zip(bad.values(), failed, strict=True)
    )
    assert failed[5]["column_5"] == "8"  # nothing of a ragged row is lost


@pytest.mark.parametrize(
    "content, settings, cause",
    [
        ("a,b\n1,2", {}, "no header row.*Found: a, b"),
        ("lat,lon\n", {}, "no sites"),
        ('lat,lon\n1,"2\n3,4\n', {}, "line 2.*quotation"),
        (CLEAN, {"max_rows": 1}, "2 rows, and the limit is 1"),
        (CLEAN, {"code": "nbc"}, "nbc"),
        (b"\xd0\xcf\x11\xe0", {}, "old or protected"),
        (CLEAN.replace("Café", "Москва").encode("cp1251"), {}, "line 2.*encoding"),
    ],
)
def test_files_that_are_refused(tmp_path, content, settings, cause):
    with pytest.raises(InputError, match=cause):
        batch(tmp_path, content, **settings)


def test_output_formats_keep_the_input_and_run_no_formulas(tmp_path, cli):
    source = CLEAN.replace("name", "region")
    for suffix in ("csv", "xlsx", "geojson", "gpkg"):
        rows = batch(tmp_path, source, out=tmp_path / f"o.{suffix}")
    assert "'=1+1,-42.345," in (tmp_path / "o.csv").read_text("utf-8")
    cells = openpyxl.load_workbook(tmp_path / "o.xlsx").active[3]
    assert [(c.value, c.data_type) for c in cells[:3]] == [("008", "s"), ("=1+1", "s"), (-42.345, "n")]
    for suffix in ("xlsx", "geojson", "gpkg"):  # and each can be read back in
        again = siteassess.assess_batch(tmp_path / f"o.{suffix}", sample=True)
        assert (list(again["id"]), list(again["region_input"])) == (["007", "008"], ["Café", "=1+1"])
        assert list(again["governing_speed_ms"]) == approx(list(rows["governing_speed_ms"]))
    assert isinstance(rows, geopandas.GeoDataFrame) and not list(tmp_path.glob(".*"))
    assert "overwrite the input" in cli("batch", tmp_path / "o.csv", "--out", tmp_path / "o.csv")[2]


def test_guesses_and_unused_columns_are_reported(tmp_path):
    with pytest.warns(UserWarning) as caught:
        batch(tmp_path, CLEAN.replace("height", "Eave height").encode("cp1252"), height=8)
    assert all(text in str([str(note.message) for note in caught]) for text in ("Windows-1252", "Eave height"))


@pytest.mark.parametrize(("ending", "encoding"), [("", "utf-8"), ("\x1a", "utf-16")])
def test_a_malformed_feature_is_not_dropped(tmp_path, ending, encoding):
    point = {"properties": {}, "geometry": {"type": "Point", "coordinates": [173.89, -42.34]}}
    features = [point | {"type": kind} for kind in ("Feature", "feature.")]
    text = json.dumps({"type": "FeatureCollection", "features": features}) + ending
    with pytest.raises(siteassess.LayerError, match="2 features, but only 1"):
        batch(tmp_path, text.encode(encoding), "s.geojson", height=8)


def test_an_unreadable_geojson_file_is_named(tmp_path, monkeypatch):
    def refuse(path):
        raise PermissionError(13, "Permission denied")

    monkeypatch.setattr("siteassess.parsing.tables.detect_encoding", refuse)  # root can read any real file
    with pytest.raises(siteassess.SiteAssessError, match="s.geojson.*Permission denied"):
        batch(tmp_path, "{}", "s.geojson", height=8)


def test_a_geojson_files_code_page_is_noted_or_given(tmp_path):
    point = {"type": "Point", "coordinates": [173.89, -42.34]}
    feature = {"type": "Feature", "properties": {"name": "Kraków, Łąki"}, "geometry": point}
    content = json.dumps({"type": "FeatureCollection", "features": [feature]}, ensure_ascii=False).encode("cp1250")
    with pytest.warns(UserWarning, match="read as Windows-1252"):
        batch(tmp_path, content, "s.geojson", height=8)
    assert batch(tmp_path, content, "s.geojson", height=8, encoding="cp1250")["name"][0] == "Kraków, Łąki"
    with pytest.raises(InputError, match="cannot be read as klingon"):
        batch(tmp_path, content, "s.geojson", height=8, encoding="klingon")


def test_a_report_for_each_site(tmp_path):
    rows = batch(tmp_path, "id,lat,lon\n../a b,-42.34,173.89\nbad,0,0", height=8, reports=tmp_path / "reports")
    assert [path.name for path in (tmp_path / "reports").iterdir()] == [rows["report"][0]] == ["00001--a-b.pdf"]


def test_a_report_carries_the_warning_of_an_approximate_match(services, plain, tmp_path):
    street = {"geometry": {"coordinates": [175, -37]}, "properties": {"name": "High Street", "type": "street"}}
    services.files["/photon/api"] = json.dumps({"features": [street]}).encode()
    layers = {"sample": False, "dem": plain, "landcover": "none", "buildings": "none"}
    rows = batch(tmp_path, "address\n1 High St\n", height=8, accept_approximate=True, reports=tmp_path, **layers)
    text = "".join(page.extract_text() for page in pypdf.PdfReader(tmp_path / rows["report"][0]).pages)
    assert all(part in text for part in ("approximate-site", "(level: street)", "Photon"))


def test_addresses_are_not_looked_up_twice_after_a_failure(services, plain, tmp_path, monkeypatch):
    house = {"housenumber": "1", "street": "High Street", "type": "house"}
    services.files["/photon/api"] = json.dumps(
        {"features": [{"geometry": {"coordinates": [175, -37]}, "properties": house}]}
    ).encode()
    settings = {
        "sample": False,
        "dem": plain,
        "landcover": "none",
        "buildings": "none",
        "height": 8,
        "out": tmp_path / "o.csv",
    }
    with monkeypatch.context() as broken, pytest.raises(ZeroDivisionError):
        broken.setattr(computing, "run_sites", lambda *_: 1 / 0)
        batch(tmp_path, "address\n1 High St\n2 High St\n", **settings)
    monkeypatch.setenv("SITEASSESS_CACHE", str(tmp_path / "another cache"))
    rows = batch(tmp_path, "address\n1 High St\n2 High St\n", **settings)
    assert len(services.log) == 2
    assert (list(rows["status"]), list(rows["match_level"])) == (["ok", "error"], ["address", "other-address"])


def test_a_killed_run_leaves_no_result_and_resumes(tmp_path, spawn, cli):
    command = ["batch", scatter(tmp_path / "s.csv", 5000), "--sample", "--height=8", "--out"]
    victim, journal = spawn("siteassess", *command, tmp_path / "o.csv"), tmp_path / ".o.csv.progress"
    wait_for(lambda: journal.exists() and journal.read_bytes().count(b'["ok"') > 1000)
    victim.kill()
    victim.wait()
    kept = sqlite3.connect(journal).execute("SELECT count(*) FROM result").fetchone()[0]
    assert 0 < kept < 5000 and not (tmp_path / "o.csv").exists()
    assert f"{kept:,} were kept" in cli(*command, tmp_path / "o.csv")[1]
    cli(*command, tmp_path / "whole.csv")
    assert (tmp_path / "o.csv").read_bytes() == (tmp_path / "whole.csv").read_bytes() and not journal.exists()
