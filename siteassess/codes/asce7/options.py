"""The settings that only ASCE 7 has."""

from typing import Literal, Self

from pydantic import Field, model_validator

from siteassess.validated import Model


class Options(Model):
    structure: Literal["building", "sign", "trussed-tower", "square", "hexagonal", "round", "other-tower"] = Field(
        "building", description="Sets K_d; square, hexagonal and round are chimneys and tanks"
    )
    hurricane_region: bool = Field(False, description="7-98: lowers I for category I; shorelines are exposure C")
    case_1: bool = Field(True, description="7-98: K_z is read no lower than 30 ft in exposure B and 100 ft in A")
    chapter_28: bool = Field(False, description="Low-rise envelope procedure: K_z is at least 0.70 in exposure B")
    ground_elevation_factor: bool = Field(True, description="Apply K_e; 1.0 is always allowed")

    @model_validator(mode="after")
    def _case_1_is_chapter_28(self) -> Self:
        """Case 1 is 7-98's name for the same floor, so asking for it in any edition is asking for Chapter 28."""
        if self.case_1 and "case_1" in self.model_fields_set and not self.chapter_28:
            object.__setattr__(self, "chapter_28", True)  # the model is frozen
        return self
