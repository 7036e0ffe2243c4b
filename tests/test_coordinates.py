import pytest
from pytest import approx

from siteassess import InputError
from siteassess.parsing.coordinates import looks_like_position, parse_position
from siteassess.parsing.units import parse_number, parse_speed


@pytest.mark.parametrize(
    "text",
    [
        "-41.2865, 174.7762",
        "(-41.2865,174.7762)",
        "−41,2865; 174,7762",
        "-41,2865 174,7762",
        "-41.2865 -185.2238",
        "41°17'11.4\"S 174°46'34.3\"E",
        "41°17′11.4″S, 174°46′34.3″E",
        "S41 17.19 E174 46.572",
        "41 17 11.4 S 174 46 34.3 E",
        "174.7762E 41.2865S",
        "41.2865° S, 174.7762° E",
        "-41:17:11.4 174:46:34.3",
        "1748735.6 5427916.5 NZTM",
        "1748735.6 mE, 5427916.5 mN EPSG:2193",
    ],
)
def test_forms_of_one_place(text):
    assert looks_like_position(text) and parse_position(text) == approx((-41.2865, 174.7762), abs=2e-5)


def test_mga():
    assert parse_position("500000, 6250000", "MGA zone 56") == approx((-33.89, 153), abs=0.002)


@pytest.mark.parametrize(
    "text, cause",
    [
        ("174.78, -41.29", "swapped"),
        ("5427916 1748735 NZTM", "swapped"),
        ("1748735, 5427916", "CRS"),
        ("41°70'S 174°E", "under 60"),
        ("-41.3N, 174.8E", "hemispheres"),
        ("-41.3", "not a pair"),
        ("1 2 MGA", "zone"),
    ],
)
def test_mistakes_are_named(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_position(text)


def test_numbers_and_speeds():
    assert [parse_number(text, "x") for text in ("1,748,735.5", "1.748.735,5", "1 748 735", "2,5", "-41,286")] == [
        1748735.5,
        1748735.5,
        1748735,
        2.5,
        -41.286,
    ]
    assert parse_number("2,500", "x", large=True) == 2500
    assert [parse_speed(text) for text in ("45", "162 km/h", "100 mph", "100 knots")] == approx(
        [45, 45, 44.704, 51.444], abs=1e-3
    )
    assert not looks_like_position("12 Queen Street 1010")
