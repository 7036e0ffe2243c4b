"""Downloading Geoscience Australia's wind region polygons."""

from siteassess import settings
from siteassess.errors import ServiceError
from siteassess.sources.online.http import Client

ZIP_PATH = "146359/146359_01_0.zip"


def download_regions() -> bytes:
    """The zip, as the server has it."""
    reply = Client().request("regions", f"{settings.url('regions')}/{ZIP_PATH}")
    if reply.status == 404:
        raise ServiceError(
            "regions: the file is no longer at its address. Download doi:10.26186/146359 and give it with --file."
        )
    return reply.body
