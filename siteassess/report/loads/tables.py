"""The tables of a structure's loads, which the report, the app and the terminal share."""

from collections.abc import Iterator

from siteassess.codes.framework.structure import Building
from siteassess.loads import Loads
from siteassess.loads.pressures import INTERNAL, SECOND
from siteassess.loads.records import Cladding, WindLoads, Zone
from siteassess.parsing.units import Units
from siteassess.records import Step
from siteassess.report.blocks import Table
from siteassess.report.loads import wording

_IN_ZONE_TABLE = ("cpe", SECOND, "lowest", "highest")
_UNITS = {"q": ", Pa", INTERNAL: ", Pa", "A": ", m²", "F_min": ", N", "e": ", m"}
_EXTREMES = {
    "base_shear_n": "Base shear",
    "moment_nm": "Its moment about the ground",
    "uplift_n": "Roof uplift",
    "downforce_n": "Roof downforce",
}


def winds(loads: Loads, units: Units) -> Table:
    on_building = isinstance(loads.structure, Building)
    header = [
        "Wind",
        "From",
        f"Speed, {units.speed}",
        f"{'Base shear' if on_building else 'Normal force'}, {units.force}",
    ]
    if on_building:
        header += [f"Roof uplift, {units.force}", wording.symbol(loads, "cpi")]
    rows = []
    for wind in loads.winds:
        row = [
            f"{wind.theta_deg}°, {wording.onto(wind)}",
            f"{wind.bearing_deg:g}°",
            units.speed_figure(wind.speed_ms),
            units.force_figure(wind.base_shear_n),
        ]
        if on_building:
            row += [
                units.force_figure(wind.uplift_n),
                wording.coefficients(dict.fromkeys((wind.cpi[0], wind.cpi[-1])), " to "),
            ]
        rows.append(row)
    thetas = [wind.theta_deg for wind in loads.winds]
    return Table(header, rows, marked=thetas.index(loads.envelope["base_shear_n"].theta_deg or 0))


def envelope(loads: Loads, units: Units) -> Table:
    rows = []
    for key, worst in loads.envelope.items():
        if key.endswith("_pa"):
            *subject, side, _ = key.split("_")
            label, value = f"{' '.join(subject).capitalize()}, {side} net pressure", units.show_pressure(worst.value)
        elif key == "moment_nm":
            label, value = _EXTREMES[key], f"{units.moment_figure(worst.value)} {units.moment}"
        elif worst.value > 0:
            label, value = _EXTREMES[key], f"{units.force_figure(worst.value)} {units.force}"
        else:
            continue
        rows.append([label, value, "any" if worst.theta_deg is None else f"{worst.theta_deg}°", worst.source])
    return Table(["Worst of every wind and case", "Value", "Wind", "From"], rows, (4, 1.8, 0.9, 5))


def _source(zone: Zone | Cladding) -> str:
    cpe = zone.working["cpe"]
    return f"{cpe.clause}: {cpe.working}"


def _net_working(zone: Zone | Cladding) -> str:
    return "\n".join(dict.fromkeys(zone.working[side].working for side in ("lowest", "highest")))


def zones(loads: Loads, wind: WindLoads, units: Units, working: bool = True) -> Table:
    header = ["Zone", "Where", f"Area, {units.length}²", wording.symbol(loads, "cpe"), f"Net, {units.pressure}"]
    between = "\n" if working else ", "
    rows = []
    for zone in wind.zones:
        net = between.join(dict.fromkeys(map(units.pressure_figure, zone.net_pa)))
        row = [
            zone.name,
            wording.where(zone.where, units),
            units.area_figure(zone.area_m2),
            wording.coefficients(zone.cpe, between),
            net,
        ]
        rows.append([*row, _source(zone), _net_working(zone)] if working else row)
    if not working:
        return Table(header, rows, (1, 5, 1.5, 2, 2))
    return Table([*header, "Coefficient from", "Net pressure, Pa"], rows, (1.2, 4.4, 1.2, 1.2, 1.45, 5, 5))


def _terms_table(loads: Loads, used: list[tuple[str, dict[str, Step]]], everyone: dict[str, list[str]]) -> Table:
    """Each distinct value among some users' terms. `everyone` has short names for whole sets of users."""
    users: dict[tuple[str, ...], list[str]] = {}
    for user, working in used:
        for name, term in working.items():
            if name not in _IN_ZONE_TABLE:
                value = f"{term.value:.1f}" if name in _UNITS else f"{term.value:.3f}"
                label = wording.symbol(loads, name) + _UNITS.get(name, "")
                users.setdefault((label, value, term.clause, term.origin, term.working), []).append(user)
    rows = []
    for (label, value, *rest), names in users.items():
        for short, whole in everyone.items():
            if set(whole) <= set(names):
                names = [short, *(name for name in names if name not in whole)]
        rows.append([label, value, ", ".join(dict.fromkeys(names)), *rest])
    rows.sort(key=lambda row: not row[0].startswith("q"))
    return Table(["Term", "Value", "For", "Clause", "Origin", "Working"], rows, (1.75, 1.35, 3.4, 2.5, 1.25, 7.5))


def terms(loads: Loads, wind: WindLoads) -> Table:
    """What a wind's pressures and forces rest on, besides the zones' coefficients."""
    used = [(zone.name, zone.working) for zone in wind.zones]
    for inside in wind.internal:
        own = {name: inside.working[name] for name in ("cpi", INTERNAL)}
        used.append(("inside", {name: term for name, term in inside.working.items() if name not in own}))
        used.append((inside.name.lower(), own))
    used += [(force.name.lower(), force.working) for force in wind.forces]
    if wind.eccentricity:
        used.append(("the resultant", {"e": wind.eccentricity}))
    return _terms_table(loads, used, {"all zones": [zone.name for zone in wind.zones]})


def cladding_terms(loads: Loads) -> Table:
    used = [("any wind" if zone.theta_deg is None else f"{zone.theta_deg}°", zone.working) for zone in loads.cladding]
    return _terms_table(loads, used, {"every wind": ["0°", "90°", "180°", "270°"]})


def cases(loads: Loads, wind: WindLoads, units: Units) -> Table:
    """Cases that differ only inside the building have the same shear, so the two extreme ones stand for them."""
    rows = []
    extreme = (None, *wind.cpi[:1], *wind.cpi[-1:])
    on_building = isinstance(loads.structure, Building)
    for case in (case for case in wind.cases if case.cpi in extreme):
        forces = [
            units.force_figure(case.base_shear_n),
            units.force_figure(case.cross_shear_n),
            units.moment_figure(case.moment_nm),
        ]
        working = case.working if case.clause == "statics" else f"{case.clause}: {case.working}"
        if on_building:
            inside, uplift = (
                ("", "") if case.cpi is None else (wording.coefficients([case.cpi]), units.force_figure(case.uplift_n))
            )
            row = [case.name, inside, *forces, uplift, working]
        else:
            row = [case.name, *forces, working]
        if row not in rows:
            rows.append(row)
    force, moment = units.force, f"Moment, {units.moment}"
    if not on_building:
        return Table(["Case", f"Normal, {force}", f"Along, {force}", moment, "Working"], rows, (2, 1.5, 1.5, 1.8, 6))
    header = [
        "Case",
        wording.symbol(loads, "cpi"),
        f"Shear, {force}",
        f"Across, {force}",
        moment,
        f"Uplift, {force}",
        "Working: shear; uplift",
    ]
    return Table(header, rows, (3.1, 1.15, 1.4, 1.35, 1.6, 1.4, 9.2))


def combinations(loads: Loads, units: Units) -> Table:
    header = [
        "Acting together",
        f"Front or back, {units.force}",
        f"Left or right, {units.force}",
        f"Torsion, {units.moment}",
        "Working",
    ]
    rows = [
        [
            each.name,
            units.force_figure(each.front_back_n),
            units.force_figure(each.left_right_n),
            units.moment_figure(each.torsion_nm),
            f"{each.clause}: {each.working}",
        ]
        for each in loads.combinations
    ]
    return Table(header, rows, (2.6, 2, 2, 2, 5))


def _cladding_zones(loads: Loads) -> Iterator[list[Cladding]]:
    """The winds of each zone and loaded area together."""
    alike: dict[tuple[str, str], dict[float, list[Cladding]]] = {}
    for each in sorted(loads.cladding, key=lambda each: each.surface):
        alike.setdefault((each.surface, each.name), {}).setdefault(each.area_m2, []).append(each)
    for by_area in alike.values():
        yield from by_area.values()


def cladding(loads: Loads, units: Units, working: bool = True) -> Table:
    """With the working of the wind that gives the greatest pressure of either sign."""
    thetas = list(dict.fromkeys(each.theta_deg for each in loads.cladding))
    rows = []
    for alike in _cladding_zones(loads):
        first = alike[0]
        by_wind = {
            each.theta_deg: ("\n" if working else ", ").join(map(units.pressure_figure, each.net_pa)) for each in alike
        }
        row = [
            f"{first.surface.capitalize()} {first.name}",
            units.area_figure(first.area_m2),
            *(by_wind.get(theta, "") for theta in thetas),
        ]
        if working:
            worst = max(alike, key=lambda each: max(map(abs, each.net_pa)))
            side = "lowest" if abs(worst.net_pa[0]) >= abs(worst.net_pa[1]) else "highest"
            wind = "" if worst.theta_deg is None else f"At {worst.theta_deg}°: "
            row.append(f"{wind}{wording.where(worst.where, units)}. {_source(worst)}\n{worst.working[side].working}")
        rows.append(row)
    names = [f"{'Net' if theta is None else f'{theta}°'}, {units.pressure}" for theta in thetas]
    header = ["Cladding", f"Area, {units.length}²", *names]
    if not working:
        return Table(header, rows)
    return Table([*header, "Working, Pa"], rows, (1.7, 1.1, *[1.25] * len(thetas), 9))


def overrides(loads: Loads) -> Table:
    return Table([], [[each.description, each.reason] for each in loads.structure.overrides], (1, 1))
