"""What the user can say of a structure under AS/NZS 1170.2."""

from typing import Literal

from pydantic import Field

from siteassess.codes.framework.structure import Area
from siteassess.codes.shared.drags import Finish
from siteassess.codes.shared.openings import Opening, Permeable


class WallOptions(Finish):
    C_dyn: float | None = Field(None, gt=0, le=3, description="Dynamic response factor. Default: 1.0, as above 1 Hz")


class Options(WallOptions, Permeable, Opening):
    debris_resistant: bool = Field(False, description="Regions C and D: the envelope resists debris, or is vented")
    tributary_area: Area | None = Field(None, description="Of the member being designed, m2, for K_a. Default: K_a = 1")
    surfaces: int = Field(1, ge=1, le=5, description="How many walls and roofs load that member together, for K_c")
    permeable_cladding: bool = Field(False, description="The roof and side walls are 0.1 to 1% open, for K_p")
    windward_by_height: bool = Field(False, description="Take 0.8 with the speed at each height, as above 25 m")
    monoslope: Literal["both", "sloped"] = Field(
        "both", description="From 10°: the worse of Table 5.3(A) and Tables 5.3(B) and (C), or those two alone"
    )
