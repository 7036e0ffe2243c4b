"""What the user can say of a structure under the tables of EN 1991-1-4."""

from pydantic import Field

from siteassess.codes.framework.structure import Area
from siteassess.codes.shared.drags import Finish
from siteassess.codes.shared.openings import Opening, Permeable
from siteassess.validated import Model


class WallOptions(Model):
    c_sc_d: float | None = Field(None, gt=0, le=3, description="Structural factor. Default: 1.0, as below 15 m")


class Options(WallOptions, Finish, Permeable, Opening):
    tributary_area: Area | None = Field(None, description="Of the member being designed, m2. Default: 10 or more")
    storey_height: float | None = Field(None, ge=2, description="A tall windward wall's strips follow the storeys, m")
    eave_radius: float | None = Field(None, gt=0, description="Of a flat roof's curved eaves, m")
    mansard_angle: float | None = Field(None, ge=30, le=90, description="Of a flat roof's mansard eaves, degrees")
