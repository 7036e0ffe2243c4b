"""Build regions.json, countries.json, land_tiles.txt and inland.tif in geodata/ from Natural Earth's 1:10m countries.

npm pack world-atlas && tar xzf world-atlas-*.tgz
python scripts/build_regions.py package/countries-10m.json
"""

import json
import sys
from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
import shapely
from pyproj import Transformer
from rasterio.features import rasterize
from rasterio.transform import from_origin
from shapely import Point, Polygon, box, union_all

GEODATA = Path(__file__).parent.parent / "geodata"
KM = 1000
OFFSHORE = 50 * KM  # so that sites 30 km out resolve, whatever the coast's error
AUSTRALIA = "+proj=lcc +lat_1=-17 +lat_2=-34 +lon_0=134 +ellps=GRS80"  # scale within 1.5% on the mainland
NEW_ZEALAND = "+proj=aeqd +lat_0=-42 +lon_0=174 +ellps=GRS80"

# Figure 3.1(A): each stretch of coast, and its regions in bands 50 km wide. The eastern and southern stretches meet
# along the Victorian border.
BORDER = [(156, -39.3), (150.9, -37.87), (149.976, -37.505), (148.195, -36.797), (148.0, -36.05), (145, -35.8)]
STRETCHES = [
    (box(105, -40, 125, -30), ["A1"] * 4),
    (box(105, -30, 125, -27), ["B2"] * 2),
    (box(105, -27, 125, -25), ["C", "B2"]),
    (box(105, -25, 125, -20), ["D", "C", "B2"]),
    (union_all([box(105, -20, 125, -8), box(125, -25, 158, -8)]) - box(142, -11, 146, -8), ["C", "B2"]),
    (box(142, -11, 146, -8), ["B2"]),
    (box(145, -30, 158, -25), ["B1"] * 4),
    (Polygon([*BORDER, (145, -30), (156, -30)]), ["A2", "A3", "A3", "A3"]),
    (Polygon([*BORDER, (145, -28), (125, -28), (125, -39.3)]), ["A5"] * 4),
    (box(140, -45, 152, -39.3), ["A4"] * 4),
]
WYNDHAM = Point(128.12, -15.48)
ISLANDS = [  # Christmas, Cocos, North Keeling, Norfolk, Lord Howe
    (105.63, -10.49, "B2"), (96.87, -12.15, "C"), (96.82, -11.83, "C"), (167.95, -29.04, "B1"), (159.08, -31.55, "A2"),
]  # fmt: skip

# Figure 3.1(B): four lines measured off the figure, good to about 10 km.
NZ1_NZ2 = [(173.15, -38.17), (174.82, -38.17), (176.02, -38.11), (176.90, -37.89), (178.12, -37.21)]
NZ3_WEST = [(173.53, -40.72), (173.79, -41.06), (174.06, -41.35), (174.17, -41.83), (174.45, -42.19)]
NZ3_EAST = [(175.01, -40.78), (175.08, -41.40), (175.21, -41.61), (175.61, -42.13)]
NZ2_NZ4 = [
    (166.42, -45.47), (166.86, -45.68), (167.45, -45.99), (168.20, -46.26), (168.97, -46.47), (169.66, -46.58),
    (170.02, -46.63),
]  # fmt: skip

TERRITORIES = {
    "Australasia": "Australia, New Zealand",
    "South Africa": "South Africa",
    "United States": "United States of America, Puerto Rico, Guam, U.S. Virgin Is.",
    "India": "India",
    "Japan": "Japan",
    "Eurocodes": "Austria, Belgium, Bulgaria, Croatia, Cyprus, Czechia, Denmark, Estonia, Finland, France, Germany, "
    "Greece, Hungary, Iceland, Ireland, Italy, Latvia, Lithuania, Luxembourg, Macedonia, Malta, Monaco, Netherlands, "
    "Norway, Poland, Portugal, Romania, Serbia, Slovakia, Slovenia, Spain, Sweden, Switzerland, Turkey, "
    "United Kingdom, Isle of Man, Jersey, Guernsey, Åland, Singapore",
}


def read_countries(path: str) -> dict[str, list[Polygon]]:
    """Decode TopoJSON. Rings that cross 180 degrees are kept whole."""
    topology = json.loads(Path(path).read_text())
    scale, shift = topology["transform"]["scale"], topology["transform"]["translate"]
    arcs = [np.cumsum(arc, axis=0) * scale + shift for arc in topology["arcs"]]

    def ring(indices: list[int]) -> Any:
        points = np.concatenate([arcs[i] if i >= 0 else arcs[~i][::-1] for i in indices])
        points[:, 0] = np.unwrap(points[:, 0], period=360)
        return points

    countries = defaultdict(list)
    for shape in topology["objects"]["countries"]["geometries"]:
        polygons = shape["arcs"] if shape["type"] == "MultiPolygon" else [shape["arcs"]]
        for rings in polygons:
            if len(shell := ring(rings[0])) >= 4:
                countries[shape["properties"]["name"]].append(Polygon(shell, [ring(r) for r in rings[1:]]).buffer(0))
    return countries


def project(shape: Any, crs: str, back: bool = False) -> Any:
    transformer = Transformer.from_crs(*(("EPSG:4326", crs)[:: -1 if back else 1]), always_xy=True, force_over=True)
    dense = shapely.segmentize(shape, 10 * KM if back else 0.1)
    return shapely.make_valid(shapely.transform(dense, transformer.transform, interleaved=False))


def around(shape: Any, metres: float, crs: str) -> Any:
    return project(project(shape, crs).buffer(metres), crs, back=True)


def disc(lon: float, lat: float, metres: float) -> Any:
    return project(Point(0, 0).buffer(metres), f"+proj=aeqd +lat_0={lat} +lon_0={lon}", back=True)


def australia(countries: dict[str, list[Polygon]]) -> tuple[dict[str, Any], Any]:
    """Region polygons, and the smoothed mainland."""
    land = [p for p in countries["Australia"] if p.intersects(box(110, -45, 156, -8))]
    mainland = project(max(land, key=lambda p: p.area), AUSTRALIA).buffer(5 * KM).buffer(-5 * KM)
    mainland = Polygon(mainland.exterior)
    papua = around(union_all(countries["Papua New Guinea"]) & box(140, -11, 146, -8), 1 * KM, AUSTRALIA)
    torres_strait = box(142, -11, 144.5, -9.1)  # Natural Earth lacks its small eastern islands
    extent = (around(union_all(land), OFFSHORE, AUSTRALIA) | torres_strait) - papua
    inland = [extent, *(project(mainland.buffer(-50 * k * KM), AUSTRALIA, back=True) for k in range(1, 5))]
    parts = defaultdict(list)
    for stretch, names in STRETCHES:
        for band, name in enumerate(names):
            parts[name].append((inland[band] - inland[band + 1]) & stretch)
    wyndham = disc(WYNDHAM.x, WYNDHAM.y, 15 * KM)
    regions = {name: union_all(shapes).buffer(1e-6) - wyndham for name, shapes in parts.items()}
    regions["C"] |= wyndham.buffer(1e-6)
    regions["A0"] = (inland[2] - union_all(list(regions.values()))).buffer(-1e-4).buffer(1e-4, join_style="mitre")
    for lon, lat, name in ISLANDS:
        regions[name] |= disc(lon, lat, OFFSHORE)
    return regions, project(mainland, AUSTRALIA, back=True)


def new_zealand(countries: dict[str, list[Polygon]]) -> dict[str, Any]:
    """Longitudes run on past 180 for the Chathams and Kermadecs."""
    land = [p for p in countries["New Zealand"] if not p.is_empty and p.centroid.y < -25]
    east = shapely.transform(union_all(land), lambda xy: np.column_stack([xy[:, 0] % 360, xy[:, 1]]))
    extent = around(east, OFFSHORE, NEW_ZEALAND)
    north = Polygon([(160, -38.17), *NZ1_NZ2, (179.5, -36.44), (190, -36.44), (190, -25), (160, -25)])
    south = Polygon([(160, -42.4), *NZ2_NZ4, (180, -48), (180, -42), (190, -42), (190, -56), (160, -56)])
    # The strait's two edges are run on out to sea, where the figure leaves them open.
    strait = Polygon([(173.35, -40.48), *NZ3_WEST, (174.9, -42.77), (176.1, -42.77), *NZ3_EAST[::-1], (174.98, -40.48)])
    return {
        "NZ1": extent & north,
        "NZ2": extent - north - south - strait,
        "NZ3": extent & strait,
        "NZ4": extent & south,
    }


def encode(shape: Any, tolerance: float) -> str:
    polygons = union_all([p for p in shapely.get_parts(shape) if p.area > 1e-5])
    return shapely.to_wkt(shapely.set_precision(polygons.simplify(tolerance), 0.001), rounding_precision=3)


def land_cells(land: Any) -> Any:
    """1 for land, in cells of 0.05 degrees from 90 N and 180 W."""
    transform = from_origin(-360, 90, 0.05, 0.05)  # twice round, for the rings that run past 180
    cells = rasterize(shapely.get_parts(land), (3600, 14400), transform=transform, dtype="uint8")
    return np.roll(cells[:, :7200] | cells[:, 7200:], 3600, axis=1)


def write_inland(land: Any) -> None:
    """The cells that lie wholly over 0.03 degrees from the coast: the cell's half diagonal is 0.035."""
    cells = land_cells(union_all([part.simplify(0.005).buffer(-0.07, 2) for part in shapely.get_parts(land)]))
    layout = {"width": 7200, "height": 3600, "count": 1, "dtype": "uint8", "nbits": 1, "tiled": True}
    place = {"crs": "EPSG:4326", "transform": from_origin(-180, 90, 0.05, 0.05)}
    with rasterio.open(GEODATA / "inland.tif", "w", compress="deflate", **layout, **place) as out:
        out.write(cells, 1)


def land_tiles(land: Any) -> str:
    """A character for each 1 degree tile, from 90 N and 180 W: # where over 1% of it is land."""
    share = land_cells(land).reshape(180, 20, 360, 20).mean(axis=(1, 3))
    return "".join("".join(row) + "\n" for row in np.where(share > 0.01, "#", "."))


def main(path: str) -> None:
    countries = read_countries(path)
    regions, mainland = australia(countries)
    regions |= new_zealand(countries)
    built = {
        "version": 1,
        "regions": {name: encode(shape, 0.002) for name, shape in sorted(regions.items())},
        "mainland": encode(mainland, 0.005),
    }
    (GEODATA / "regions.json").write_text(json.dumps(built, indent=0))
    lands = {
        territory: [p for name in names.split(", ") for p in countries[name]]
        for territory, names in TERRITORIES.items()
    }
    others = union_all([p for polygons in countries.values() for p in polygons if p.area > 0.05])
    territories = {
        territory: encode(union_all(land).buffer(0.4, 2) - (others - union_all(land)).buffer(-0.01, 1), 0.02)
        for territory, land in lands.items()
    }
    (GEODATA / "countries.json").write_text(json.dumps({"version": 1, "territories": territories}, indent=0))
    (GEODATA / "land_tiles.txt").write_text(land_tiles(others))
    write_inland(others)


if __name__ == "__main__":
    main(sys.argv[1])
