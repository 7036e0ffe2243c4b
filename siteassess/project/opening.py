"""Opening a project file of any version up to ours, and saying what is wrong with one that will not open."""

import json
import zlib
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import ValidationError

from siteassess.assessment import Assessment
from siteassess.errors import InputError
from siteassess.loads import Loads
from siteassess.notes import Flag
from siteassess.parsing import tables
from siteassess.project.migrations import upgraded
from siteassess.project.restoring import restore_site
from siteassess.project.schema import FORMAT, VERSION, SavedProject


def open_project(path: str | Path) -> Assessment:
    """Recompute a saved assessment from its own survey. A warning says if the speeds differ from those saved."""
    return parse_project(tables.read_text(path), Path(path).name)


def parse_project(text: str, name: str) -> Assessment:
    data = _read_json(text, name)
    try:
        return _reassess(SavedProject.model_validate(upgraded(data)))
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    except (LookupError, TypeError, ValueError, AttributeError, ArithmeticError, zlib.error) as error:
        raise InputError(f"{name} is damaged: {_damage(error)}.") from None


def _read_json(text: str, name: str) -> dict[str, Any]:
    try:
        data = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{name} is not a project file, or is cut off ({error}).") from None
    version = data.get("version") if isinstance(data, dict) else None
    if not isinstance(version, int) or version < 1 or data.get("format") != FORMAT:
        raise InputError(f"{name} is not a siteassess project file.")
    if version > VERSION:
        raise InputError(
            f"{name} is format {version}, from a newer siteassess; this one reads up to {VERSION}. Upgrade siteassess."
        )
    return data


def _reassess(project: SavedProject) -> Assessment:
    site = restore_site(project)
    assessment = Assessment(site)
    assessment.to_dict()  # so that any damage shows now
    cause = "The file was edited, or this version corrects a result."
    if not np.allclose([direction.speed_ms for direction in assessment.directions], project.speeds_ms, rtol=1e-6):
        highest = max(project.speeds_ms)
        text = f"The speeds differ from those saved, whose highest was {highest:.2f} m/s ({project.software}). {cause}"
        changed = Flag("result-changed", text, check=True, effect=np.array([assessment.speed_ms - highest]))
    elif project.loads and site.structure and _differs(Loads(assessment, site.structure), project.loads.worst):
        changed = Flag("result-changed", f"The loads differ from those saved ({project.software}). {cause}", check=True)
    else:
        return assessment
    return Assessment(replace(site, flags=[*site.flags, changed]))


def _differs(loads: Loads, saved: dict[str, float]) -> bool:
    now = loads.envelope
    return any(key not in now or not np.isclose(now[key].value, value, rtol=1e-6) for key, value in saved.items())


def _damage(error: Exception) -> str:
    if isinstance(error, ValidationError):
        fault = error.errors()[0]
        path = [str(part) for part in fault["loc"]]
        if fault["type"] == "missing":
            return f"{'.'.join(path[:-1]) or 'it'} lacks {path[-1]!r}"
        return f"{'.'.join(path)} is not the right kind of value"
    if isinstance(error, KeyError):
        return f"it lacks {error}"
    return str(error)
