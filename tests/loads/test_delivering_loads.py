"""The command, the report, the table of zones and the project file."""

import csv
import io
import json
import re

import openpyxl
import pypdf
import pytest
from pytest import approx

import siteassess
from tests.loads.structures import AIJ, box, said, site

SHED = ["--length", 30, "--width", 12, "--eave-height", 5, "--roof", "gable", "--pitch", 20]
REASON = "=HYPERLINK(1) <b>tunnel</b>"


def keyed_in(working):
    return eval(working.split("in place of ")[-1].replace("×", "*").replace("−", "-"))


@pytest.mark.parametrize("code", ["asnzs1170", "sans10160", "en1991", "asce7", "is875", "aij", "cp3"])
def test_every_number_has_a_clause_and_a_checker_can_reproduce_it(code):
    loads = box(site(code), 45, 12, 5, "hip", 22, **AIJ if code == "aij" else {"opening": "front", "opening_area": 3})
    steps = list(loads.steps())
    assert all(step.clause and step.working for _, step in steps)
    sums = [step for name, step in steps if name in ("lowest", "highest", "p_i") and "minimum" not in step.working]
    assert len(sums) > 60 and [keyed_in(step.working) for step in sums] == approx(
        [step.value for step in sums], abs=1.5
    )
    assert json.loads(json.dumps(loads.to_dict(), allow_nan=False)) == loads.to_dict()


def test_the_command_at_a_site_writes_everything_and_reopens(cli, tmp_path):
    files = {kind: tmp_path / f"loads.{kind}" for kind in ("pdf", "csv", "xlsx", "json")}
    reports = [part for path in files.values() for part in ("--report", path)]
    status, out, _ = cli(
        "loads",
        "--sample",
        *SHED,
        "--opening",
        "left",
        "--set",
        "cpe:U@0=-1,0.3",
        "--job",
        "=1+1",
        "--save",
        tmp_path / "p.json",
        *reports,
    )
    given = {"name": "cpe", "zone": "U", "theta": 0, "value": [-1, 0.3], "reason": "typed input"}
    loads = box(
        siteassess.assess(-42.34, 173.89, 10, sample=True), 30, 12, 5, "gable", 20, opening="left", overrides=given
    )
    data = json.loads(files["json"].read_text())
    assert status == 0 and data["winds"] == loads.to_dict()["winds"] and "reference-height" not in out
    shear = f"{loads.envelope['base_shear_n'].value / 1000:.1f} kN"
    pages = [page.extract_text() for page in pypdf.PdfReader(files["pdf"]).pages]
    assert shear in out and "Checked" in pages[0] and "Gable roof at 20°" in pages[0]
    assert all(text in "".join(pages) for text in (shear, "Wind 270°", "Table 5.3(B)", "cpe = -1, 0.3 on U", "RC2"))
    rows = list(csv.DictReader(io.StringIO(files["csv"].read_text("utf-8-sig"))))
    nets = [zone.net_pa[0] for wind in loads.winds for zone in wind.zones]
    assert [float(row["lowest_net_pa"]) for row in rows] == nets + [zone.net_pa[0] for zone in loads.cladding]
    assert (rows[0]["job"], rows[0]["schema"]) == ("'=1+1", "1")
    header, *cells = openpyxl.load_workbook(files["xlsx"])["Zones"].values
    assert [row[header.index("lowest_net_pa")] for row in cells] == approx(nets)
    assert json.loads(cli("loads", "--project", tmp_path / "p.json", "--format", "json")[1]) == data
    changed = json.loads(cli("loads", "--project", tmp_path / "p.json", "--pitch", 30, "--format", "json")[1])
    assert changed["structure"] == data["structure"] | {"pitch": 30}
    more = json.loads(cli("loads", "--project", tmp_path / "p.json", "--set", "cpi=0.5", "--format", "json")[1])
    assert [each["name"] for each in more["structure"]["overrides"]] == ["cpe", "cpi"]


def test_the_command_with_typed_inputs_in_us_units(cli):
    shape = [
        "--length",
        100,
        "--width",
        40,
        "--eave-height",
        16,
        "--roof",
        "gable",
        "--pitch",
        "5:12",
        "--cladding-area",
        100,
    ]
    typed = ["loads", "--code", "asce7", "--units", "us", "--basic-speed", 115, "--terrain", "C", *shape]
    where = siteassess.calculate(5, code="asce7", basic_speed="115 mph", terrain="C")
    loads = box(where, "100 ft", "40 ft", "16 ft", "gable", "5:12", cladding_areas=100 * 0.3048**2)
    assert json.loads(cli(*typed, "--format", "json")[1])["cladding"] == loads.to_dict()["cladding"]
    out = cli(*typed)[1]
    assert f"{loads.winds[0].base_shear_n / 4448.2216:.1f} kip" in out and "0 to 15 ft up" in out


def test_the_command_for_a_sign(cli, tmp_path):
    status, out, _ = cli(
        "loads",
        "--region",
        "A2",
        "--length",
        4,
        "--wall-height",
        2,
        "--clearance",
        3,
        "--working",
        "--save",
        tmp_path / "p.json",
    )
    assert status == 0 and "Table B.2(B)" in out and "Sign or hoarding, 4 m long" in out
    assert cli("loads", "--project", tmp_path / "p.json", "--working")[1] == out


@pytest.mark.parametrize(
    "arguments, words",
    [
        (["--region", "A2", "--length", 5], "Give --eave-height"),
        (
            ["--region", "A2", "--length", 5, "--wall-height", 2, "--pitch", 5],
            "--pitch is not for a free-standing wall",
        ),
        (["--sample", "--terrain", 3, *SHED], "--terrain is for typed inputs"),
        (["--region", "A2", "--dem", "x.tif", *SHED], "--dem needs a site"),
        (["--region", "A2", *SHED, "--set", "cpe"], "NAME=VALUE"),
        (["--region", "A2", *SHED, "--report", "x.geojson"], "pdf, html, json, csv, xlsx"),
        (["--code", "aij", "--basic-speed", 36, *SHED], "not at hand"),
    ],
)
def test_the_command_names_what_is_wrong(cli, arguments, words):
    status, _, errors = cli("loads", *arguments)
    assert status == 2 and words in errors


def test_users_text_stays_text(tmp_path):
    given = {"name": "cpe", "zone": "=<i>", "value": 1, "reason": REASON}
    loads = siteassess.wall_loads(
        siteassess.calculate(2, code="en1991", basic_speed=25, job={"name": "=2+2"}), 10, 2, overrides=given
    )
    for name in ("r.html", "r.xlsx"):
        siteassess.write_report(loads, tmp_path / name)
    page = (tmp_path / "r.html").read_text("utf-8")
    assert "&lt;b&gt;tunnel" in page and not re.search("<[bi]>", page)
    cells = [cell for sheet in openpyxl.load_workbook(tmp_path / "r.xlsx") for row in sheet for cell in row]
    assert "=2+2" in [cell.value for cell in cells] and "f" not in {cell.data_type for cell in cells}


def test_a_project_whose_building_was_edited_says_so_or_names_the_damage(tmp_path):
    path = tmp_path / "p.json"
    siteassess.save_project(box(site("en1991"), 20, 12, 5), path)
    text = path.read_text("utf-8")
    path.write_text(text.replace('"length": 20.0', '"length": 25.0'), "utf-8")
    assert "result-changed" in said(box(siteassess.open_project(path)), "check")
    path.write_text(text.replace('"length": 20.0', '"length": "long"'), "utf-8")
    with pytest.raises(siteassess.InputError, match="p.json: its building: length"):
        siteassess.open_project(path)
