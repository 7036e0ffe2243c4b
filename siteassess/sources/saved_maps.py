"""Speed maps that the user has saved as defaults. Each is GeoJSON in the home folder, named after the map it is for."""

from pathlib import Path

from siteassess import settings
from siteassess.files import fingerprint

VERSION = 1


def _folder() -> Path:
    return settings.home_folder() / "speed-maps"


def path_for(key: str) -> Path:
    return _folder() / f"{key}.geojson"


def find(key: str) -> Path | None:
    return path_for(key) if path_for(key).is_file() else None


def keys() -> list[str]:
    return [path.stem for path in sorted(_folder().glob("[!.]*.geojson"))]


def state() -> str:
    """Changes when one is saved or removed."""
    return fingerprint(_folder())
