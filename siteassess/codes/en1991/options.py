"""The settings that only EN 1991-1-4 has."""

from typing import Annotated, Any, Literal

from pydantic import Field, field_validator

from siteassess.codes.en1991.annexes.listed import ANNEXES, OTHER_NAMES
from siteassess.codes.framework.base import LOCAL
from siteassess.validated import Model

_Positive = Annotated[float, Field(gt=0)]
_Five = Annotated[list[_Positive], Field(min_length=5, max_length=5)]
_Km = Annotated[float, Field(ge=0)]
_BySector = _Km | Annotated[list[_Km], Field(min_length=12, max_length=12)] | None


class Options(Model):
    """A number that is given outranks the annex's own. The defaults are the recommended values."""

    annex: str | None = Field(None, description="The National Annex: a country, recommended, or local")
    c_dir: _Positive | Annotated[list[_Positive], Field(min_length=12, max_length=12)] = Field(
        1.0, description="Directional factor: one value, or twelve clockwise from north"
    )
    c_season: _Positive = Field(1.0, description="Season factor")
    c_alt: _Positive = Field(1.0, description="Altitude factor, where the National Annex has one")
    rho: _Positive = Field(1.25, description="Air density, kg/m3")
    k_I: _Positive = Field(1.0, description="Turbulence factor")
    K: _Positive = Field(0.2, le=0.9, description="Shape parameter of c_prob")
    n: _Positive = Field(0.5, description="Exponent of c_prob")
    z_0: _Five = Field([0.003, 0.01, 0.05, 0.3, 1.0], description="Roughness lengths of categories 0 to IV, m")
    z_min: _Five = Field([1, 1, 2, 5, 10], description="Minimum heights of categories 0 to IV, m")
    procedure: Literal["1", "2", 1, 2] = Field("1", description="Procedure of Annex A.2 for changes of roughness")
    shore_km: _BySector = Field(None, description="UK: upwind to the shore; one value, or twelve clockwise from north")
    town_km: _BySector = Field(None, description="UK: upwind inside the town, likewise; 0 in the country")
    profile: Literal["surveyed", "mixed", "inland", "coast", "island"] = Field(
        "surveyed", description="Germany: surveyed is the mixed profile, or the surveyed category where that gives more"
    )

    @field_validator("annex", mode="before")
    @classmethod
    def _known_annex(cls, value: Any) -> Any:
        if value is None:
            return None
        name = str(value).strip().lower().replace("_", " ").replace("-", " ")
        if (name := OTHER_NAMES.get(name, name)) not in (*ANNEXES, LOCAL):
            raise ValueError(f"should be one of {', '.join(ANNEXES)} or {LOCAL}")
        return name
