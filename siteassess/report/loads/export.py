"""The table of zones, as CSV or Excel, unrounded and in SI."""

import io
from collections.abc import Iterator
from typing import Any

from siteassess.loads import Loads
from siteassess.loads.pressures import SECOND
from siteassess.loads.records import Cladding, Zone
from siteassess.loads.result import SCHEMA
from siteassess.notes import at_level, code_list
from siteassess.parsing.units import Units
from siteassess.report import spreadsheets
from siteassess.report.loads import wording

Row = dict[str, Any]


def _zone(use: str, theta: int | None, zone: Zone | Cladding) -> Row:
    on_structure = isinstance(zone, Zone)
    cpe, q = zone.working["cpe"], zone.working["q"]
    factors = {
        name: term for name, term in zone.working.items() if name not in ("q", "cpe", SECOND, "lowest", "highest")
    }
    return {
        "use": use,
        "theta_deg": theta,
        "surface": zone.surface,
        "zone": zone.name,
        "where": zone.where,
        "area_m2": zone.area_m2 if on_structure else None,
        "loaded_area_m2": None if on_structure else zone.area_m2,
        "q_pa": q.value,
        "cpe": zone.cpe[0],
        "second_cpe": zone.cpe[1] if len(zone.cpe) > 1 else None,
        "lowest_net_pa": zone.net_pa[0],
        "highest_net_pa": zone.net_pa[1],
        "clause": zone.working["lowest"].clause,
        "origin": cpe.origin,
        "cpe_working": cpe.working,
        "q_working": f"{q.clause}: {q.working}",
        "factors": "; ".join(
            f"{name} = {term.value:.4g} ({term.clause}: {term.working})" for name, term in factors.items()
        ),
        "lowest_working": zone.working["lowest"].working,
        "highest_working": zone.working["highest"].working,
    }


def _structure_rows(loads: Loads) -> list[Row]:
    return [_zone("structure", wind.theta_deg, zone) for wind in loads.winds for zone in wind.zones]


def _cladding_rows(loads: Loads) -> list[Row]:
    return [_zone("cladding", zone.theta_deg, zone) for zone in loads.cladding]


def _basis(loads: Loads) -> Row:
    site = loads.reference
    return {
        "schema": SCHEMA,
        "job": site.job.name,
        "code": site.code,
        "edition": site.edition,
        "structure": wording.structure(loads, Units()),
        "settings": wording.options(loads),
        "reference_height_m": loads.reference_height.value,
        "warnings": code_list(loads.warnings),
        "checks": code_list(at_level("check", loads.warnings)),
    }


def as_csv(loads: Loads) -> str:
    basis = _basis(loads)
    return spreadsheets.csv_text([row | basis for row in _structure_rows(loads) + _cladding_rows(loads)])


def _sheets(loads: Loads) -> Iterator[tuple[str, list[Row]]]:
    yield "Zones", _structure_rows(loads)
    yield "Cladding", _cladding_rows(loads)
    yield "Internal", [
        {"theta_deg": wind.theta_deg, "case": each.name, "cpi": each.cpi, "pressure_pa": each.pressure_pa,
         "clause": each.working["cpi"].clause, "working": each.working["cpi"].working}
        for wind in loads.winds for each in wind.internal
    ]  # fmt: skip
    yield "Resultants", [
        {"theta_deg": wind.theta_deg} | {name: value for name, value in vars(case).items() if name != "second"}
        for wind in loads.winds for case in wind.cases
    ]  # fmt: skip
    yield "Combinations", [vars(each) for each in loads.combinations]
    about = [
        {"item": name, "value": value} for name, value in _basis(loads).items() if name not in ("warnings", "checks")
    ]
    about += [{"item": "signs", "value": wording.SIGNS}]
    about += [{"item": "override", "value": f"{each.description}: {each.reason}"} for each in loads.structure.overrides]
    yield (
        "Basis",
        about + [{"item": f"{each['level']}: {each['code']}", "value": each["message"]} for each in loads.warnings],
    )


def as_excel(loads: Loads) -> bytes:
    import openpyxl
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    book = openpyxl.Workbook(write_only=True)
    for title, rows in _sheets(loads):
        columns = [name for name in (rows[0] if rows else ()) if any(row[name] not in (None, "") for row in rows)]
        if not columns:
            continue
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "A2"
        for number, name in enumerate(columns, 1):
            longest = max(len(text) for text in (name, *(row[name] for row in rows)) if isinstance(text, str))
            sheet.column_dimensions[get_column_letter(number)].width = min(max(longest, 8) + 2, 60)
        header = [spreadsheets.text_cell(sheet, name) for name in columns]
        for cell in header:
            cell.font = Font(bold=True)
        sheet.append(header)
        for row in rows:
            values = [row[name] for name in columns]
            sheet.append(
                [spreadsheets.text_cell(sheet, value) if isinstance(value, str) else value for value in values]
            )
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()
