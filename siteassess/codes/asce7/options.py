"""The settings that only ASCE 7 has."""

from typing import Literal

from pydantic import Field

from siteassess.validated import Model


class Options(Model):
    structure: Literal["building", "sign", "trussed-tower", "square", "hexagonal", "round", "other-tower"] = Field(
        "building", description="Sets K_d; square, hexagonal and round are chimneys and tanks"
    )
    hurricane_region: bool = Field(False, description="7-98: lowers I for category I; shorelines are exposure C")
    case_1: bool = Field(True, description="7-98: K_z is read no lower than 30 ft in exposure B and 100 ft in A")
    chapter_28: bool = Field(False, description="Low-rise envelope procedure: K_z is at least 0.70 in exposure B")
    ground_elevation_factor: bool = Field(True, description="Apply K_e; 1.0 is always allowed")
