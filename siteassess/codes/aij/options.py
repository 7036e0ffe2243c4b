"""The settings that only AIJ has."""

from typing import Annotated

from pydantic import Field

from siteassess.validated import Model

_Direction = Annotated[float, Field(ge=0.85, le=1.0)]
_Hill = Annotated[float, Field(ge=1.0, le=3.0)]
_EIGHT = Field(min_length=8, max_length=8)


class Options(Model):
    K_D: _Direction | Annotated[list[_Direction], _EIGHT] = Field(
        1.0, description="Direction factor: one value, or eight clockwise from north"
    )
    E_g: _Hill | Annotated[list[_Hill], _EIGHT] | None = Field(
        None, description="Topography factor from the AIJ tables: one value or eight"
    )
    speed_ratio: float | None = Field(
        None, ge=1, le=1.5, description="U_500 / U_0, needed for any return period but 100 years"
    )
