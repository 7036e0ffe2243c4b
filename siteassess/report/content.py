"""What the calculation report says, in order."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date

from siteassess.assessment import Assessment
from siteassess.loads import Loads
from siteassess.loads.result import with_loads
from siteassess.notes import at_level
from siteassess.parsing.units import Units
from siteassess.records import Building
from siteassess.report import plots, summary
from siteassess.report.blocks import Block, Document, Figures, Heading, Table, Text
from siteassess.report.loads import chapter, wording
from siteassess.report.section_plot import section_plot
from siteassess.report.site_plan import site_plan
from siteassess.wording import plural, setting_label


def build(result: Assessment | Loads, units: Units) -> Document:
    assessment, loads = with_loads(result)
    face_rule = assessment.standard.report.face_rule(assessment.design)
    blocks = [
        *_summary(assessment, loads, units),
        *_context(assessment, units),
        *(chapter.blocks(loads, units) if loads else ()),
        Heading("Calculation by direction", new_page=True),
        Text(f"{face_rule} Directions are where the wind comes from, clockwise from true north.", "small"),
    ]
    for d in range(len(assessment.directions)):
        blocks += _direction(assessment, d, units)
    if assessment.sources:
        blocks += [Heading("Data sources"), summary.source_table(assessment.sources)]
    if assessment.files and not assessment.made_up:
        blocks.append(summary.file_table(assessment.files))
    if notes := at_level("note", assessment.warnings):
        blocks += [Heading("Notes on the data and the code"), summary.warning_table(notes)]
    blocks += [Heading("Checker's notes"), Table([], [["\n" * 7]], (1,))]
    footer = f"{assessment.software} · report format 1 · {date.today().isoformat()}"
    title = "Site wind speed and load calculation" if loads else "Site wind speed calculation"
    return Document(title, footer, summary.MADE_UP if assessment.made_up else "", blocks)


def _settings(assessment: Assessment) -> str:
    """Those that the basis does not already state."""
    design = assessment.design
    settings = {
        "importance_level": design.importance_level,
        "design_life": design.design_life,
        "limit_state": design.limit_state if assessment.standard.uses("limit_state") else None,
        **design.options,
    }
    return "; ".join(f"{setting_label(name)}: {value}" for name, value in settings.items() if value is not None)


def _details(assessment: Assessment, loads: Loads | None, units: Units) -> Table:
    job = assessment.job
    details = {
        "Job": job.name,
        "Job number": job.number,
        "Client": job.client,
        "Engineer": job.engineer,
        "Address": job.address,
        "Site": summary.position(assessment, units),
        "Basis": summary.basis(assessment, units),
        "Settings": _settings(assessment),
        "Loads": f"{wording.structure(loads, units)} See their own chapter and its checks." if loads else "",
    }
    return Table([], [[label, text] for label, text in details.items() if text], (1, 7))


def _summary(assessment: Assessment, loads: Loads | None, units: Units) -> Iterator[Block]:
    yield _details(assessment, loads, units)
    pressure = units.show_pressure(assessment.governing.pressure_pa)
    yield Text(f"Governing speed: {summary.headline(assessment, units)}, velocity pressure {pressure}", "lead")
    if others := summary.other_speeds(assessment, units):
        yield Text(others, "alert")
    if assessment.house:
        yield Text(summary.house_line(assessment.house), "alert" if assessment.house.too_high else "plain")
    yield Text(f"{summary.drivers(assessment)} {summary.sensitivity_line(assessment.sensitivity, units)}")
    governing = assessment.standard.directions.index(assessment.direction)
    polar = (plots.polar(assessment, units), "Speed by direction")
    profile = (plots.profile(assessment, governing, units), "Speed up the building")
    yield Figures([polar, profile], 0.75)
    yield summary.factor_table(assessment, units)
    yield summary.face_table(assessment, units)
    counts = {"check": len(at_level("check", assessment.warnings)), "correction": len(assessment.corrections)}
    overleaf = [noun if count == 1 else plural(count, noun) for noun, count in counts.items() if count]
    if overleaf:
        yield Text(f"Read with the {' and '.join(overleaf)} on the next page.", "alert")
    signatures = [["Prepared", assessment.job.engineer, "", ""], ["Checked", "", "", ""]]
    yield Table(["", "Name", "Signature", "Date"], signatures, (1, 3, 3, 1.5), tall=True)


def _context(assessment: Assessment, units: Units) -> Iterator[Block]:
    yield Heading("To check", new_page=True)
    if checks := at_level("check", assessment.warnings):
        yield summary.warning_table(checks)
    else:
        yield Text("Nothing. Any notes are with the data sources.")
    yield Heading("Corrections")
    if assessment.corrections:
        yield summary.correction_table(assessment, units)
    else:
        yield Text("None: every value is as derived.")
    if measured := summary.extras_table(assessment):
        yield Heading("Measured in each direction")
        yield measured
    if assessment.house:
        yield Heading(f"House class: {assessment.house.standard}, {assessment.house.class_} (indicative)")
        yield summary.house_table(assessment.house)
        yield Text(summary.house_scope(assessment.house), "small")
    yield Heading("Speed by height up the building")
    yield summary.height_table(assessment, units)
    if assessment.sensitivity:
        yield Heading("Sensitivity")
        yield summary.sensitivity_table(assessment.sensitivity, units)
        yield Text(assessment.sensitivity.advice)
        yield Heading("Site map")
        yield Figures([(site_plan(assessment), "Site map")], 0.85)


def _direction(assessment: Assessment, d: int, units: Units) -> Iterator[Block]:
    code, survey = assessment.standard, assessment.inputs.survey
    direction = assessment.directions[d]
    hill, terrain = direction.hill, direction.terrain
    governs = direction.name == assessment.direction
    yield Heading(f"Wind from {direction.name} ({direction.bearing_deg}°): {units.show_speed(direction.speed_ms)}", 3)
    yield summary.working_table(code, direction)
    shares = ", ".join(f"{name} {share:.0%}" for name, share in terrain.shares.items() if share >= 0.005)
    span = f"{units.show_length(terrain.from_m)} to {units.show_length(terrain.to_m)}"
    yield Text(f"Cover by length from {span}: {shares}. {summary.hill_lines(code, direction, units)}")
    if hill and hill.conditions:
        yield summary.conditions_table(code, hill.conditions)
    if survey.ground and (hill or governs):
        yield Figures([(section_plot(assessment, d, units, 1.9), f"Section for wind from {direction.name}")], 0.95)
    if survey.has_cover and governs:
        yield Figures([(plots.terrain(assessment, d, units), "Terrain against distance")], 0.55)
    yield from _schedule(direction.buildings)


def _schedule(listed: Sequence[Building]) -> Iterator[Block]:
    if counted := [building for building in listed if building.counted]:
        yield summary.building_table(counted)
    rejected = defaultdict(list)
    for building in listed:
        if not building.counted:
            rejected[building.reason].append(building.id)
    for reason, names in rejected.items():
        yield Text(f"Not counted, {reason} ({len(names)}): {', '.join(names)}", "small")
