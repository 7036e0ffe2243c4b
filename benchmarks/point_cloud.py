"""Time one site on a generated LAZ file of 50 million points, and print its row of docs/performance.md.

python -m benchmarks.point_cloud
"""

import os
import tempfile
from pathlib import Path

import laspy
import numpy as np
from pyproj import CRS

from benchmarks.__main__ import measure
from siteassess.engine.compiling import compile_now

POINTS, AT_ONCE = 50_000_000, 1_000_000
WEST, SOUTH, SIDE = 1_775_000, 5_900_000, 6000  # m, in NZTM


def write_cloud(path: Path) -> None:
    """Rolling ground in flight strips, with half of the points in trees."""
    header = laspy.LasHeader(point_format=6, version="1.4")
    header.offsets, header.scales = [WEST, SOUTH, 0], [0.01] * 3
    header.add_crs(CRS(2193))
    random, strips = np.random.default_rng(0), POINTS // AT_ONCE
    with laspy.open(path, "w", header=header) as file:
        for strip in range(strips):
            east, north = np.sort(random.uniform(0, SIDE, AT_ONCE)), (strip + random.random(AT_ONCE)) * SIDE / strips
            trees = random.random(AT_ONCE) < 0.5
            points = laspy.ScaleAwarePointRecord.zeros(AT_ONCE, header=header)
            points.x, points.y = WEST + east, SOUTH + north
            points.z = 100 + 50 * np.sin(east / 200) * np.cos(north / 300) + 15 * trees
            points.classification = np.where(trees, 5, 2).astype("uint8")
            file.write_points(points)


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["SITEASSESS_CACHE"] = str(Path(scratch) / "cache")
        compile_now()
        write_cloud(cloud := Path(scratch) / "cloud.laz")
        for case in ("One site on a LAZ file of 50 million points, gridding it", "The same again"):
            seconds, megabytes = measure("assess", "--at=-37,175", "--height", 8, "--dem", cloud)
            print(f"| {case} | 1 | {seconds:.1f} |  | {megabytes:.0f} |", flush=True)


if __name__ == "__main__":
    main()
