"""Checking that each online source answers, with a file that it is known to have."""

import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from siteassess import settings
from siteassess.errors import ServiceError
from siteassess.sources.online import rasters
from siteassess.sources.online.http import Client
from siteassess.sources.online.overture import Overture
from siteassess.sources.online.region_polygons import ZIP_PATH
from siteassess.sources.online.remote_file import open_remote
from siteassess.sources.online.remote_tile import remote_tile

RASTERS = {
    "linz": rasters.linz_path(1_748_000, 5_428_000),
    "ga": rasters.GA_PATH,
    "usgs": rasters.usgs_path(39, -106),
    "copernicus": rasters.copernicus_path(33, -119),
    "copernicus90": rasters.copernicus_path(33, -119, 90),
    "worldcover": rasters.worldcover_path(0, 6),
}
_PAGES = {"overpass": "api/status", "photon": "api?q=Wellington&limit=1"}


def check_sources() -> list[tuple[str, str | None, float]]:
    """(source, why it failed or None, seconds). Nominatim is left alone, as it is called only by choice."""
    client = Client(fresh=True)

    def reach(service: str, path: str | None, method: str = "GET") -> None:
        if client.request(service, f"{settings.url(service)}/{path}", method, attempts=1).status == 404:
            raise ServiceError(f"{service}: {path} does not exist (HTTP 404)")

    def raster(service: str) -> None:
        reach(service, RASTERS[service], "HEAD")
        if file := open_remote(client, service, f"{settings.url(service)}/{RASTERS[service]}"):
            remote_tile(file)

    def run(service: str) -> tuple[str, str | None, float]:
        checks: dict[str, Callable[[], object]] = {
            "overture": lambda: Overture(client).files(),
            "regions": lambda: reach(service, ZIP_PATH, "HEAD"),
        }
        start, fault = time.monotonic(), None
        try:
            checks.get(service, lambda: raster(service) if service in RASTERS else reach(service, _PAGES[service]))()
        except ServiceError as error:
            fault = str(error).removeprefix(f"{service}: ")
        return service, fault, time.monotonic() - start

    with ThreadPoolExecutor(10) as pool:
        return list(pool.map(run, [*RASTERS, "overture", *_PAGES, "regions"]))
