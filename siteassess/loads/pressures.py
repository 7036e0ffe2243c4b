"""Net pressures, with their working: external less internal."""

from dataclasses import replace

import numpy as np

from siteassess.codes.framework.zoning import WALLS, Inside, Patch, Pressures, Terms, product, step
from siteassess.loads.cutting import Piece, merged
from siteassess.loads.planes import downwind
from siteassess.loads.records import Cladding, Internal, Zone
from siteassess.records import Step

SECOND, INTERNAL = "second cpe", "p_i"
FOLLOWING = (SECOND, INTERNAL, "lowest", "highest")  # lines of working that cannot be overridden by name


def figures(terms: Terms) -> str:
    """The product as a checker would key it in. Factors of 1 are left out."""
    shown = [term.value for name, term in terms.items() if term.value != 1 or name in ("cpe", "cpi")]
    text = " × ".join(f"{value:.1f}" if abs(value) >= 100 else f"{round(value, 4):g}" for value in shown)
    return text.replace("-", "−")


def _net(outside: Terms, inside: Inside | None, in_full: bool) -> Step:
    if not inside:
        return step(product(outside), outside["cpe"].clause, figures(outside))
    within = product(inside.terms)
    in_short = f"{'+' if within < 0 else '−'} {abs(within):.1f}"
    less = f"− ({figures(inside.terms)})" if in_full else in_short
    clause = f"{outside['cpe'].clause}; {inside.terms['cpi'].clause}"
    return step(product(outside) - within, clause, f"{figures(outside)} {less}")


def _working(low: Terms, high: Terms, inside: list[Inside], in_full: bool = False) -> dict[str, Step]:
    """For the external cases that give the lowest and highest net pressures. `in_full` sets out the internal too."""
    ranked = sorted(inside, key=lambda each: product(each.terms))
    return {
        "lowest": _net(low, ranked[-1] if ranked else None, in_full),
        "highest": _net(high, ranked[0] if ranked else None, in_full),
    }


def internal(inside: Inside) -> Internal:
    cpi, pressure = inside.terms["cpi"], product(inside.terms)
    working = inside.terms | {INTERNAL: step(pressure, cpi.clause, figures(inside.terms))}
    return Internal(inside.name, cpi.value, pressure, working)


def _terms(cases: tuple[Terms, ...]) -> dict[str, Step]:
    terms = cases[0] | {name: term for name, term in cases[-1].items() if name not in cases[0]}
    return terms | ({SECOND: cases[-1]["cpe"]} if cases[-1]["cpe"].value != cases[0]["cpe"].value else {})


def zone(patch: Patch, pieces: list[Piece], inside: list[Inside], theta: int) -> Zone:
    net = _working(min(patch.cases, key=product), max(patch.cases, key=product), inside)
    push = np.sum([piece.push for piece in pieces], axis=0)
    parts = tuple(piece.part for piece in pieces)
    return Zone(
        surface=patch.region.surface,
        name=patch.name,
        where=patch.where,
        cpe=patch.cpe.values,
        external_pa=tuple(map(product, patch.cases)),
        net_pa=(net["lowest"].value, net["highest"].value),
        area_m2=sum(part.area_m2 for part in parts),
        drag_area_m2=float(push @ downwind(theta)) + 0.0,
        plan_area_m2=0.0 - float(push[2]),
        in_shear=patch.in_shear.value if patch.in_shear else 1.0,
        group=patch.group,
        working=_terms(patch.cases) | ({"correlation": patch.in_shear} if patch.in_shear else {}) | net,
        parts=parts,
    )


def cladding(found: list[tuple[Patch, list[Piece]]], pressures: Pressures, theta: int) -> list[Cladding]:
    """Of one loaded area. The patches that share a name are one zone, with the worst pressures of any."""
    by_zone: dict[tuple[str, str], list[tuple[Patch, list[Piece]]]] = {}
    for patch, pieces in found:
        surface = "wall" if patch.region.surface in WALLS else patch.region.surface
        by_zone.setdefault((surface, patch.name), []).append((patch, pieces))
    zones = []
    for (surface, name), alike in by_zone.items():
        first, pieces = alike[0][0], [piece for _, own in alike for piece in own]
        cases = [case for patch, _ in alike for case in patch.cases]
        low, high = min(cases, key=product), max(cases, key=product)
        net = _working(low, high, pressures.cladding_inside, in_full=True)
        if least := pressures.least_cladding:
            net = {"lowest": _at_least(net["lowest"], least, -1), "highest": _at_least(net["highest"], least, 1)}
        zones.append(
            Cladding(
                theta_deg=None if pressures.cladding_for_any_wind else theta,
                surface=surface,
                name=name,
                where=first.where,
                area_m2=first.area or 0.0,
                cpe=tuple(dict.fromkeys(case["cpe"].value for case in (low, high))),
                net_pa=(net["lowest"].value, net["highest"].value),
                working=_terms((low, high)) | net,
                parts=tuple(piece.part for piece in (merged(pieces) if len(alike) > 1 else pieces)),
            )
        )
    return zones


def _at_least(net: Step, least: Step, sign: int) -> Step:
    if sign * net.value >= least.value:
        return net
    working = f"the minimum of {least.working}, in place of {net.working}"
    return replace(least, value=sign * least.value, working=working)
