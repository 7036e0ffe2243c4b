"""A result as tables and sentences, from `Assessment.to_dict()`."""

from typing import Any

from siteassess.parsing.units import Units
from siteassess.report.blocks import Table

Data = dict[str, Any]
MADE_UP = "Made-up sample district: not a real site"


def symbol(name: str) -> str:
    return {"M_zcat": "M_z,cat", "v_b0": "v_b,0"}.get(name, name)


def headline(data: Data, units: Units) -> str:
    return f"{units.show_speed(data['governing']['speed_ms'])} from {data['governing']['name']}"


def basis(data: Data, units: Units) -> str:
    region = f", region {data['region']['name']}" if data["region"]["name"] else ""
    return (
        f"{data['title']} {data['edition']}{region}: {data['speed_meaning']}, at "
        f"{units.show_length(data['site']['height_m'])}."
    )


def position(data: Data, units: Units) -> str:
    site = data["site"]
    where = "Typed inputs" if site["lat"] is None else f"{site['lat']:.6f}, {site['lon']:.6f} (WGS 84)"
    return f"{where}, ground level {units.show_length(site['elevation_m'])}"


def _factor(row: Data, name: str, units: Units) -> str:
    value = row["factors"][name]
    return units.show_speed(value, False) if name == next(iter(row["factors"])) else f"{value:.3f}"


def factor_table(data: Data, units: Units, clauses: bool = True) -> Table:
    """A row for each direction. The first factor is the basic speed. A corrected value shows what was derived."""
    first = data["directions"][0]

    def head(name: str, label: str) -> str:
        return label + f"\n{first['working'][name]['clause']}" * clauses

    def cells(row: Data, terrain: str) -> list[str]:
        return [
            terrain,
            *(_factor(row, name, units) for name in row["factors"]),
            units.show_speed(row["speed_ms"], False),
        ]

    rows = []
    for row in data["directions"]:
        now = cells(row, row["terrain"]["category"])
        before = cells(row["derived"], row["derived"]["terrain"]) if "derived" in row else now
        shown = [a if a == b else f"{a} (was {b})" for a, b in zip(now, before, strict=True)]
        rows.append([row["name"], *shown, units.show_pressure(row["pressure_pa"], False)])
    header = ["From", "Terrain", *(head(name, symbol(name)) for name in first["factors"])]
    header += [head("speed", f"Speed, {units.speed}"), head("pressure", f"q, {units.pressure}")]
    return Table(header, rows, marked=[row["name"] for row in data["directions"]].index(data["governing"]["name"]))


def face_table(data: Data, units: Units) -> Table:
    faces = data["faces"]
    return Table(
        [
            "Face",
            *(
                f"{name} {face['bearing_deg']:g}°"
                for name, face in zip(("Front", "Right", "Back", "Left"), faces, strict=True)
            ),
        ],
        [
            [
                f"{'V_des' if data['code'] == 'asnzs1170' else 'Speed'}, {units.speed}",
                *(units.show_speed(f["speed_ms"], False) for f in faces),
            ],
            [f"q, {units.pressure}", *(units.show_pressure(f["pressure_pa"], False) for f in faces)],
        ],
    )


def face_rule(data: Data) -> str:
    if data["code"] != "asnzs1170":
        return "Each face takes the highest speed of the sectors that reach within 45° of its normal."
    floor = ", and at least 30 m/s" if data["design"]["limit_state"] == "ultimate" else ""
    return (
        "Clause 2.3: each face takes the highest speed, interpolated between directions, within 45° of its "
        f"normal{floor}."
    )


def drivers(data: Data) -> str:
    return (
        ". ".join(driver["text"] for driver in data["drivers"]) + "."
        if data["drivers"]
        else "The site behaves as flat open country."
    )


def sensitivity_line(data: Data, units: Units) -> str:
    found = data["sensitivity"]
    return (
        f"Sensitivity: {units.show_speed(found['low_ms'], False)} to {units.show_speed(found['high_ms'])}. "
        f"{found['advice']}"
        if found
        else ""
    )


def sensitivity_table(data: Data, units: Units) -> Table:
    rows = [
        [c["change"], " to ".join(dict.fromkeys(units.show_speed(c[k], False) for k in ("low_ms", "high_ms")))]
        for c in data["sensitivity"]["cases"]
    ]
    return Table(["One change at a time", f"Governing speed, {units.speed}"], rows, (3, 2))


def working_table(row: Data) -> Table:
    labels = {"speed": "Speed, m/s", "pressure": "q, Pa"}
    rows = [
        [
            labels.get(name, symbol(name)),
            step["clause"],
            step["working"],
            f"{step['value']:.{0 if name == 'pressure' else 2 if step['value'] > 9 else 3}f}",
            step["origin"],
        ]
        for name, step in row["working"].items()
    ]
    return Table(
        ["Factor", "Clause", "Working (SI)", "Value", "Origin"],
        rows,
        (1.25, 1.1, 6.2, 0.85, 1.05),
        marked=len(rows) - 2,
    )


def hill_line(hill: Data | None, units: Units) -> str:
    if not hill:
        return "No hill reaches the site."
    H, L_u, x = (units.show_length(abs(hill[key])) for key in ("H_m", "Lu_m", "x_m"))
    kind = {"ridge": "Hill or ridge", "hill": "3-D hill", "escarpment": "Escarpment"}[hill["kind"]]
    line = (
        f"{kind} on bearing {hill['bearing_deg']:g}°: H = {H}, L_u = {L_u}, site {x} "
        f"{'downwind' if hill['x_m'] > 0 else 'upwind'} of the crest."
    )
    if "slope_deg" in hill:
        line += f" For E_g: L_s = {units.show_length(hill['half_height_length_m'])}, slope {hill['slope_deg']:.1f}°."
    return line


def conditions_table(hill: Data) -> Table:
    return Table(
        ["Condition for K_zt", "Met"],
        [[c["condition"], "yes" if c["met"] else "no"] for c in hill["conditions"]],
        (6, 1),
    )


def building_table(listed: list[Data]) -> Table:
    rows = [
        [
            b["id"],
            f"{b['distance_m']:.0f}",
            f"{b['bearing_deg']:.0f}",
            f"{b['height_m']:.2f}" if b["height_m"] else "",
            b["height_from"],
            f"{b['breadth_m']:.2f}",
            b["reason"] or "counted",
        ]
        for b in listed
    ]
    return Table(
        ["Building", "Distance, m", "Bearing, °", "Height, m", "Height from", "Breadth, m", "Status"],
        rows,
        (3, 1.3, 1.2, 1.2, 1.5, 1.3, 2),
    )


def correction_table(data: Data, units: Units) -> Table:
    rows = []
    for correction in data["corrections"]:
        affected = [
            row
            for row in data["directions"]
            if correction["direction"].upper() in ("ALL", row["name"]) and "derived" in row
        ]
        speeds = [
            units.show_speed(max(row["speed_ms"] for row in group), False) if group else ""
            for group in ([r["derived"] for r in affected], affected)
        ]
        was = ""
        if len(affected) == 1 and correction["kind"] in ("hill", "terrain"):
            derived = affected[0]["derived"]
            was = "\nDerived: " + (
                hill_line(derived["hill"], units) if correction["kind"] == "hill" else derived["terrain"]
            )
        elif correction["kind"] == "region":
            was = f"\nDerived: {data['region']['mapped'] or 'none'}"
        rows.append([correction["direction"], correction["description"] + was, correction["reason"], *speeds])
    return Table(
        ["From", "Correction", "Reason", f"Derived, {units.speed}", f"Corrected, {units.speed}"],
        rows,
        (0.7, 4, 3.2, 1.2, 1.3),
    )


def source_table(data: Data) -> Table:
    return Table(
        ["Layer", "Source", "Resolution", "Credit"],
        [list(source.values()) for source in data["sources"]],
        (1.1, 3, 1.8, 4),
    )


def comparison_table(rows: list[Data]) -> Table:
    cells = [
        [row["code"], row["error"], "", "", "", ""]
        if "error" in row
        else [
            f"{row['title']} {row['edition']}",
            row["speed_kind"],
            f"{row['ratio']:.3f}",
            row["direction"],
            row["terrain"],
            ", ".join(dict.fromkeys(w["code"] for w in row["warnings"])),
        ]
        for row in rows
    ]
    return Table(["Code", "Speed", "Highest ratio", "From", "Terrain", "Warnings"], cells, (3, 3, 1.3, 1, 1, 3))
