"""Delivering one site's result: the terminal, reports and the project file."""

import sys
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from siteassess.cli import options, terminal
from siteassess.cli.options import Given
from siteassess.errors import InputError
from siteassess.parsing.units import Units
from siteassess.report import summary, writing

if TYPE_CHECKING:
    from siteassess.assessment import Assessment

_JOB = {"job": "name", "job_number": "number", "client": "client", "engineer": "engineer"}


def check_output(given: Given) -> None:
    if given.get("format", "table") not in ("table", "json", "csv", "geojson"):
        raise InputError(f"--format is table, json, csv or geojson, not {given['format']!r}.")
    for path in given.get("report", []):
        writing.format_of(path)


def deliver(assessment: "Assessment", given: Given) -> None:
    from siteassess.assessment import Assessment

    if details := {field: given[name] for name, field in _JOB.items() if name in given}:
        assessment = Assessment(replace(assessment._site, job=assessment._site.job.model_copy(update=details)))
    units = options.units_of(given)
    if "save" in given:
        from siteassess.project import save_project

        save_project(assessment, given["save"])
    for path in given.get("report", []):
        writing.write_report(
            assessment, path, speed_unit=units.speed, pressure_unit=units.pressure, length_unit=units.length
        )
    if given.get("format", "table") == "table":
        _print(assessment._data, units, "working" in given)
    else:
        sys.stdout.write(writing.render(assessment, given["format"], units).decode())


def _print(data: dict[str, Any], units: Units, working: bool) -> None:
    terminal.say(summary.MADE_UP * data["made_up"], "yellow")
    terminal.say(data["job"]["address"] and f"Matched: {data['job']['address']}")
    terminal.say(f"{summary.position(data, units)}\n{summary.basis(data, units)}")
    terminal.say(f"Governing speed: {summary.headline(data, units)}", "bold")
    terminal.say(summary.drivers(data))
    terminal.say(summary.sensitivity_line(data, units))
    terminal.show(summary.factor_table(data, units, clauses=False))
    terminal.show(summary.face_table(data, units))
    for row in data["directions"] if working else []:
        terminal.say(f"Wind from {row['name']}. {summary.hill_line(row['hill'], units)}", "bold")
        terminal.show(summary.working_table(row))
        if row["hill"] and "conditions" in row["hill"]:
            terminal.show(summary.conditions_table(row["hill"]))
        if row["shielding"].get("buildings"):
            terminal.show(summary.building_table(row["shielding"]["buildings"]))
    if data["corrections"] and data["site"]["lat"] is not None:
        terminal.show(summary.correction_table(data, units))
    for warning in data["warnings"]:
        terminal.say(f"Warning ({warning['code']}): {warning['message']}", "yellow")
    for source in data["sources"]:
        terminal.say(
            f"{source['role'].capitalize()}: {source['name']}, {source['resolution']}. {source['credit']}", "dim"
        )
