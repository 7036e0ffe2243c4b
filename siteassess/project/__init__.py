"""Project files: inputs, corrections and the survey itself, so that a result reopens with no layers and no network."""

from siteassess.project.opening import open_project
from siteassess.project.saving import save_project

__all__ = ["open_project", "save_project"]
