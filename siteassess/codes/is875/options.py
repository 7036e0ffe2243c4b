"""The settings that only IS 875-3 has."""

from typing import Literal

from pydantic import Field

from siteassess.validated import Model


class Options(Model):
    size_class: Literal["A", "B", "C"] = Field("A", description="1987: largest dimension under 20 m, to 50 m, or over")
    cyclone_importance: Literal["other", "industrial", "post-cyclone"] = Field(
        "other", description="2015: sets k4 within 60 km of the east and Gujarat coasts"
    )
