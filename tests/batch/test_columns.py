"""A row never takes a default unsaid."""

import gzip
import zipfile

import geopandas
import openpyxl
import pytest
import shapely
import xlwt
from pytest import approx

import siteassess
from siteassess import InputError
from siteassess.addresses.address_file import AddressFile
from siteassess.batch.reading import Sites

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
HEADER = ["lat", "lon", "IL"]


def settings_of(path, **more):
    sites = Sites(path, **more)
    return [sites.settings(row) for row in sites.rows]


def csv_file(tmp_path, text):
    (tmp_path / "s.csv").write_text(text, "utf-8")
    return tmp_path / "s.csv"


def workbook(path, rows, merged=()):
    """`merged` areas are (first row, last row, first column, last column), from 0."""
    if path.suffix == ".xlsx":
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        for top, bottom, left, right in merged:
            book.active.merge_cells(None, top + 1, left + 1, bottom + 1, right + 1)
        book.save(path)
    elif path.suffix == ".xls":
        book = xlwt.Workbook()
        sheet = book.add_sheet("Sites", cell_overwrite_ok=True)
        for area in merged:
            sheet.merge(*area)
        for r, c, cell in ((r, c, cell) for r, row in enumerate(rows) for c, cell in enumerate(row)):
            sheet.write(r, c, cell)
        book.save(path)
    else:
        spans = {
            (a, c): f't:number-rows-spanned="{b - a + 1}" t:number-columns-spanned="{d - c + 1}"'
            for a, b, c, d in merged
        }

        def cell(r, c, value):
            number = f'o:value-type="float" o:value="{value}"' if isinstance(value, int | float) else ""
            return f"<t:table-cell {number} {spans.get((r, c), '')}><x:p>{value or ''}</x:p></t:table-cell>"

        lines = ("".join(cell(r, c, value) for c, value in enumerate(row)) for r, row in enumerate(rows))
        body = "".join(f"<t:table-row>{line}</t:table-row>" for line in lines)
        names = (("t", "table"), ("o", "office"), ("x", "text"))
        spaces = " ".join(f'xmlns:{k}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for k, name in names)
        with zipfile.ZipFile(path, "w") as archive:
            archive.writestr(
                "content.xml", f'<o:document {spaces}><t:table t:name="Sites">{body}</t:table></o:document>'
            )
    return path


@pytest.mark.parametrize(
    ("heading", "cell", "setting", "value"),
    [
        ("IL", "IL4", "importance_level", 4),
        ("Importance Level (IL)", "Level 3", "importance_level", 3),
        ("importance", "IV", "importance_level", 4),
        ("ARI (years)", "2500", "return_period", 2500),
        ("return_per", "1 in 1,000", "return_period", 1000),
        ("Annual probability of exceedance", "1/500", "return_period", 500),
        ("AEP", "0.04%", "return_period", 2500),
        ("Design working life (yrs)", "100 years", "design_life", 100),
        ("Orientation (deg)", "NE", "orientation", 45),
        ("Orientation", "south-west", "orientation", 225),
        ("Basic wind speed (mph)", "100", "basic_speed", 44.704),
        ("Basic wind speed, km/h", "180", "basic_speed", 50),
        ("Height [ft]", "30", "height", 9.144),
        ("Height z (mm)", "7500", "height", 7.5),
        ("Mean roof height (ft)", "8 m", "roof_height", 8),
        ("Wind region", "Region A2", "region", "A2"),
        ("Limit state", "SLS", "limit_state", "serviceability"),
        ("Code", "AS/NZS 1170.2", "code", "asnzs1170"),
    ],
)
def test_the_usual_spellings(tmp_path, heading, cell, setting, value):
    assert settings_of(csv_file(tmp_path, f'lat,lon,"{heading}"\n-37,175,"{cell}"\n')) == [{setting: approx(value)}]


@pytest.mark.parametrize("heading", ["Height (storeys)", "Fence height", "building_i", "Region", "design_height_m"])
def test_a_heading_that_may_mean_something_else_is_unused(tmp_path, heading):
    assert Sites(csv_file(tmp_path, f"lat,lon,{heading}\n-37,175,3\n")).columns.roles()[heading] is None


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_merged_cells_and_a_header_on_two_rows(tmp_path, suffix):
    rows = [
        ["Site list"],
        ["ID", "Location", None, "Importance", "Height"],
        [None, "Latitude", "Longitude", "level", "(ft)"],
        [1, -37, 175, 4, 30],
        [2, -37.001, 175, None, 20],
    ]
    path = workbook(tmp_path / f"s.{suffix}", rows, [(0, 0, 0, 4), (1, 2, 0, 0), (1, 1, 1, 2), (3, 4, 3, 3)])
    assert settings_of(path) == [{"height": approx(feet * 0.3048), "importance_level": 4} for feet in (30, 20)]


@pytest.mark.parametrize(
    "top",
    [
        "lat,lon,Height,Return\ndeg,deg,ft,period\n",
        ",,Height,Return\nlat,lon,(ft),period\n",
        "Job,Hall\nAddress,1 Alder Street\n\nlat,lon,height_ft,ARI\n",
    ],
)
def test_headers_in_text(tmp_path, top):
    assert settings_of(csv_file(tmp_path, f"{top}-37,175,10,100\n")) == [
        {"height": approx(3.048), "return_period": 100}
    ]


def test_a_first_row_of_words_is_a_site_and_not_a_header(tmp_path):
    assert len(settings_of(csv_file(tmp_path, "name,address\nHall,Parliament House\nShed,1 High St\n"))) == 2


def test_a_formula_with_no_value_or_a_blank_is_said(tmp_path):
    path = workbook(tmp_path / "s.xlsx", [HEADER, *([-42.34, 173.89, level] for level in ("=2+2", None, 4, "#REF!"))])
    with pytest.warns(UserWarning, match="importance_level is blank in 1 row"):
        rows = siteassess.assess_batch(path, height=8, sample=True)
    assert list(rows["status"]) == ["error", "ok", "ok", "error"] and "formula with no value" in rows["message"][0]
    assert list(rows["defaults"][1:3]) == ["importance_level", ""] and rows["V_R"][2] > rows["V_R"][1]
    assert rows.attrs["columns"] == {"lat": "lat", "lon": "lon", "IL": "importance_level"}


def test_columns_and_the_sheet_can_be_chosen(tmp_path, cli):
    book = openpyxl.Workbook()
    for name, eave in (("Old", 10), ("New", 20)):
        sheet = book.create_sheet(name)
        sheet.append(["Breite", "Laenge", "Eave (ft)", "height", "Importance"])
        sheet.append([-42.34, 173.89, eave, 99, "urgent"])
    book.save(tmp_path / "s.xlsx")
    command = ["batch", tmp_path / "s.xlsx", "--sample", "--out", tmp_path / "o.csv"]
    assert "Found: Breite, Laenge" in cli(*command)[2]
    command += [f"--column={pair}" for pair in ("lat=Breite", "Laenge=lon", "height=Eave (ft)", "importance_level=")]
    status, out, _ = cli(*command, "--sheet=new")
    assert status == 0 and "height from 'Eave (ft)'" in out and "results: 'height', 'Importance'" in out
    assert ",6.096," in (tmp_path / "o.csv").read_text("utf-8")
    for wrong, cause in (("--sheet=Newer", "It has: Sheet, Old, New"), ("--column=code=X", "no column 'X'")):
        assert cause in cli(*command, wrong)[2]


def test_placemarks_and_zipped_files(tmp_path):
    frame = geopandas.GeoDataFrame(
        {"Name": ["A"], "return_period": [2500]}, geometry=[shapely.Point(175, -37)], crs=4326
    )
    frame.to_file(tmp_path / "p.shp")
    placemark = (
        '<Folder><Placemark><name>A</name><ExtendedData><Data name="ARI"><value>2500</value></Data></ExtendedData>'
        "<Point><coordinates>175,-37,12</coordinates></Point></Placemark></Folder>"
    )
    kml = f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{placemark * 2}</Document></kml>'
    (tmp_path / "a.kml").write_text(kml)
    (tmp_path / "c.csv.gz").write_bytes(gzip.compress(b"lat,lon,ari\n-37,175,2500\n"))
    for name, members in {"a.kmz": ["a.kml"], "b.zip": [f"p.{end}" for end in ("shp", "shx", "dbf", "prj")]}.items():
        with zipfile.ZipFile(tmp_path / name, "w") as archive:
            for member in members:
                archive.write(tmp_path / member, member)
    for name, count in {"a.kml": 2, "a.kmz": 2, "b.zip": 1, "c.csv.gz": 1}.items():
        sites = Sites(tmp_path / name)
        read = [(sites.position(row), sites.settings(row)) for row in sites.rows]
        assert read == [((-37, 175), {"return_period": 2500})] * count


def test_sound_quoting_is_not_blamed_for_a_missing_header(tmp_path):
    with pytest.raises(InputError, match="no header row"):
        Sites(csv_file(tmp_path, 'name,Breite,Laenge\n"Hall, north",-37,175\n'))


def address_file(tmp_path, listed, *more):
    rows = [f'"{address}",-37,175' for address in listed]
    return AddressFile(csv_file(tmp_path, "\n".join(["full_address,lat,lon", *more, *rows])))


@pytest.mark.parametrize(
    ("typed", "listed", "same"),
    [
        ("12 Alder Street, Testville", "12 Alder Park Street, Testville", False),
        ("5 Norton Street, Norton", "5 Norton Street, Otherton", False),
        ("10 Birch Street, Testville", "10 Birch Road, St Kilda, Testville", False),
        ("Unit 3, 3 Cedar Road, Testville", "Unit 3 40 Cedar Road, Testville", False),
        ("14 Elm Street, 3550", "14 Elm Street, Otherton 3101", False),
        ("1/15 Alder Street", "2/15 Alder Street, Testville", False),
        ("Flat 2, 15 Alder St", "2/15 Alder Street, Testville", True),
        ("3/40 Cedar Rd, Testville", "UNIT 3 40 CEDAR ROAD, TESTVILLE VIC 3550", True),
        ("7 St Kilda Rd Testville 3550", "7 SAINT KILDA ROAD TESTVILLE VIC 3550", True),
        ("Town Hall, 1 The Terrace", "1 The Terrace, Testville", True),
    ],
)
def test_an_address_file_matches_by_parts(tmp_path, typed, listed, same):
    assert bool(address_file(tmp_path, [listed]).find(typed)) == same


def test_one_bad_row_does_not_refuse_an_address_file(tmp_path):
    file = address_file(
        tmp_path, ["1 High St,\nLevin"], '"2 High St, Levin,-37,175', "3 High St,north,175", "4,High,St,1,2"
    )
    assert file.find("1 High Street") and "3 rows" in file.notes[0] and "line 2" in file.notes[0]
    with pytest.raises(InputError, match="line 2.*Latitude"):
        address_file(tmp_path, [], "3 High St,north,175")
