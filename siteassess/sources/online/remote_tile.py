"""A cloud-optimised GeoTIFF on a server as a tile."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import rasterio
from rasterio.errors import RasterioError

from siteassess.errors import LayerError, ServiceError
from siteassess.sources.online.remote_file import RemoteFile
from siteassess.sources.raster import GDAL_SETTINGS, Tile, describe_tile, overview_option


def remote_tile(file: RemoteFile) -> Tile:
    name = file.url.rsplit("/", 1)[1]

    @contextmanager
    def opener(level: int | None) -> Iterator[Any]:
        attempt = file.again()
        attempt.failures = []

        def only_this(path: str, mode: str = "rb") -> RemoteFile:
            if path != name:
                raise FileNotFoundError(path)
            return attempt.again()

        try:
            with (
                rasterio.Env(GDAL_DISABLE_READDIR_ON_OPEN="EMPTY_DIR", **GDAL_SETTINGS),
                rasterio.open(name, driver="GTiff", opener=only_this, **overview_option(level)) as data,
            ):
                yield data
        except (RasterioError, LayerError) as error:
            if not attempt.failures:
                attempt.forget()
                raise ServiceError(f"{name} on the server cannot be read ({error})") from None
        if attempt.failures:
            raise attempt.failures[0]

    return describe_tile(name, opener)
