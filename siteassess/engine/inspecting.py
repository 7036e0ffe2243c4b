"""What the layers would make of some files, before any site is assessed."""

from dataclasses import dataclass, field
from typing import Any

from siteassess.errors import LayerError
from siteassess.notes import FileUse, Flag, worth_telling
from siteassess.sources.choice import ROLES, LayerChoice
from siteassess.sources.layers import Layers
from siteassess.sources.local.members import find_members


@dataclass
class Inspection:
    files: list[FileUse] = field(default_factory=list)
    doubts: dict[str, list[Flag]] = field(default_factory=dict)  # by role
    faults: dict[str, str] = field(default_factory=dict)  # by role: why that layer cannot be opened


def inspect_layers(layers: Layers) -> Inspection:
    found = Inspection()
    for layer, role in ROLES.items():
        try:
            layers.open(layer)
        except LayerError as error:
            found.faults[role] = str(error)
        else:
            found.doubts[role] = layers.findings[layer].doubts()
        found.files += [file for file in layers.findings[layer].files if not (file.used and role in found.faults)]
    if ROLES["dem"] not in found.faults:
        found.doubts[ROLES["dem"]] += [flag for dem in layers.dems() for flag in dem.flags if flag.where]
    return found


def inspect_path(path: str, layers: list[str], settings: dict[str, Any]) -> Inspection:
    """Try one path as each of some layers. A file that one of them uses is not listed under the others."""
    names = {member.name for member in find_members(path)}
    found = inspect_layers(Layers(LayerChoice.checked(settings | dict.fromkeys(layers, path) | {"offline": True})))
    used = {file.name for file in found.files if file.used}
    listed = {(file.role, file.name) for file in found.files}
    faults = {  # those that the list of files does not explain
        role: fault for role, fault in found.faults.items() if any((role, name) not in listed for name in names - used)
    }
    return Inspection(worth_telling(found.files), found.doubts, faults)
