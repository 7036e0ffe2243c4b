"""Forces along the wind that several codes work out alike: friction, and parapets."""

from typing import Literal

from pydantic import Field

from siteassess.codes.framework.factor import DEFAULT, ESTIMATED, USER
from siteassess.codes.framework.loading import LoadCase
from siteassess.codes.framework.structure import Building
from siteassess.codes.framework.zoning import Drag, Patch, Terms, step
from siteassess.records import Step
from siteassess.validated import Model

_FRICTION = {"ribbed": 0.04, "corrugated": 0.02, "smooth": 0.01}


class Finish(Model):
    finish: Literal["ribbed", "corrugated", "smooth"] = Field(
        "ribbed", description="For friction: ribs across the wind; corrugations across it, or rough; or neither"
    )

    def friction_coefficient(self, clause: str) -> Step:
        origin = USER if "finish" in self.model_fields_set else DEFAULT
        return step(_FRICTION[self.finish], clause, self.finish, origin)


def long_building_friction(case: LoadCase[Building], clause: str, q: Step, factors: Terms) -> list[Drag]:
    """On the roof and side walls, beyond four times the lesser of h and b from the windward edge."""
    b, d, h = case.b, case.d, case.h
    start = 4 * min(h, b)
    if d <= start:
        return []
    area = step((b + 2 * h) * (d - start), clause, f"({b:.2f} + 2 × {h:.2f}) × ({d:.2f} − {start:.2f})")
    terms = {"q": q, "C_f": case.options.friction_coefficient(clause), **factors, "A": area}
    return [case.drag("Friction", terms, h)]


def parapet_drag(case: LoadCase[Building], name: str, q: Step, net: Step, factors: Terms | None = None) -> Drag:
    building = case.structure
    area = step(case.b * building.parapet, net.clause, f"{case.b:.2f} × {building.parapet:.2f}")
    return case.drag(name, {"q": q, "C_pn": net, **(factors or {}), "A": area}, building.top - building.parapet / 2)


def parapets_from_walls(case: LoadCase[Building], patches: list[Patch], factors: Terms | None = None) -> list[Drag]:
    """For a code with no rule of its own: the wall's pressure, with the roof's suction behind the windward one."""
    if not case.structure.parapet:
        return []
    case.say(
        "stand-in",
        "The code gives no net coefficient for parapets, so they take those of the wall and roof beside them.",
    )
    windward = max(max(patch.cpe.values) for patch in patches if "windward" in patch.region.planes)
    leeward = min(min(patch.cpe.values) for patch in patches if "leeward" in patch.region.planes)
    behind = min(0, *(min(patch.cpe.values) for patch in patches if patch.region.surface == "roof"))
    q = case.level(case.structure.top).q(case.theta)
    front = step(windward - behind, "stand-in", f"wall less roof: {windward:.2f} + {-behind:.2f}", ESTIMATED)
    back = step(-leeward, "stand-in", "the leeward wall's suction", ESTIMATED)
    return [
        parapet_drag(case, "Windward parapet", q, front, factors),
        parapet_drag(case, "Leeward parapet", q, back, factors),
    ]
