"""A map's folder: its files appear together, and never overwrite an input."""

from pathlib import Path
from typing import Any

from siteassess.errors import InputError

_OUTPUTS = (
    "speed.tif",
    "factors.tif",
    "zones.gpkg",
    "zones.qml",
    "thin_data.gpkg",
    "parcels.gpkg",
    "areas.csv",
    "map.html",
    "summary.json",
)


def check_inputs_survive(out: Path, inputs: list[Any]) -> None:
    for path in (Path(str(spec).partition("::")[0]).resolve() for spec in inputs if spec):
        if path.parent == out.resolve() and path.name in _OUTPUTS:
            raise InputError(f"The map would overwrite its own input, {path.name}. Give another output folder.")


def publish(ready: Path, out: Path) -> None:
    """Move the finished files in. An earlier map's files go first, so that two maps are never mixed."""
    if (out / "summary.json").exists():
        for name in reversed(_OUTPUTS):
            (out / name).unlink(missing_ok=True)
    for name in _OUTPUTS:
        if (ready / name).exists():
            (ready / name).replace(out / name)
