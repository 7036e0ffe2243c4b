"""What the calculation report says, in order."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date

from siteassess.assessment import Assessment
from siteassess.parsing.units import Units
from siteassess.report import plots, summary
from siteassess.report.blocks import Block, Document, Figures, Heading, Table, Text
from siteassess.report.summary import Data


def build(assessment: Assessment, units: Units) -> Document:
    data = assessment._data
    blocks = [*_summary(assessment, units), *_context(assessment, units)]
    blocks += [
        Heading("Calculation by direction", new_page=True),
        Text(
            f"{summary.face_rule(data)} Directions are where the wind comes from, clockwise from true north.", "small"
        ),
    ]
    for d in range(len(data["directions"])):
        blocks += _direction(assessment, d, units)
    if data["sources"]:
        blocks += [Heading("Data sources"), summary.source_table(data)]
    blocks += [Heading("Checker's notes"), Table([], [["\n" * 7]], (1,))]
    footer = f"{data['software']} · report format 1 · {date.today().isoformat()}"
    return Document("Site wind speed calculation", footer, summary.MADE_UP if data["made_up"] else "", blocks)


def _summary(assessment: Assessment, units: Units) -> Iterator[Block]:
    data = assessment._data
    details = [
        [key.capitalize().replace("Name", "Job").replace("Number", "Job number"), value]
        for key, value in data["job"].items()
        if value
    ]
    design = {
        k: v
        for k, v in (data["design"] | data["design"]["options"]).items()
        if v is not None and k not in ("options", "region", "basic_speed", "return_period")
    }
    if data["code"] != "asnzs1170":
        del design["limit_state"]
    details += [["Site", summary.position(data, units)], ["Basis", summary.basis(data, units)]]
    details += [
        [
            "Settings",
            "; ".join(
                f"{name.replace('_', ' ') if len(name) > 8 else name}: {value}" for name, value in design.items()
            ),
        ]
    ] * bool(design)
    yield Table([], details, (1, 7))
    yield Text(
        f"Governing speed: {summary.headline(data, units)}, velocity pressure "
        f"{units.show_pressure(data['governing']['pressure_pa'])}",
        "lead",
    )
    yield Text(f"{summary.drivers(data)} {summary.sensitivity_line(data, units)}")
    images = [(plots.polar(assessment, units), "Speed by direction")]
    yield Figures(
        [
            *images,
            (
                plots.profile(assessment, assessment._site.code.directions.index(assessment.direction), units),
                "Speed against height",
            ),
        ],
        0.75,
    )
    yield summary.factor_table(data, units)
    yield summary.face_table(data, units)
    counts = [
        key[:-1] if len(data[key]) == 1 else f"{len(data[key])} {key}"
        for key in ("warnings", "corrections")
        if data[key]
    ]
    if counts:
        yield Text(f"Read with the {' and '.join(counts)} on the next page.", "alert")
    yield Table(
        ["", "Name", "Signature", "Date"],
        [["Prepared", data["job"]["engineer"], "", ""], ["Checked", "", "", ""]],
        (1, 3, 3, 1.5),
        tall=True,
    )


def _context(assessment: Assessment, units: Units) -> Iterator[Block]:
    data = assessment._data
    yield Heading("Warnings", new_page=True)
    yield (
        Table([], [[w["code"], w["message"]] for w in data["warnings"]], (1.7, 7))
        if data["warnings"]
        else Text("None.")
    )
    yield Heading("Corrections")
    yield summary.correction_table(data, units) if data["corrections"] else Text("None: every value is as derived.")
    if data["sensitivity"]:
        yield from (Heading("Sensitivity"), summary.sensitivity_table(data, units), Text(data["sensitivity"]["advice"]))
        yield from (Heading("Site map"), Figures([(plots.site_plan(assessment), "Site map")], 0.85))


def _direction(assessment: Assessment, d: int, units: Units) -> Iterator[Block]:
    row = assessment._data["directions"][d]
    yield Heading(f"Wind from {row['name']} ({row['bearing_deg']}°): {units.show_speed(row['speed_ms'])}", 3)
    yield summary.working_table(row)
    shares = ", ".join(f"{name} {share:.0%}" for name, share in row["terrain"]["shares"].items() if share >= 0.005)
    span = " to ".join(units.show_length(row["terrain"][key]) for key in ("from_m", "to_m"))
    yield Text(f"Cover by length from {span}: {shares}. {summary.hill_line(row['hill'], units)}")
    if row["hill"] and "conditions" in row["hill"]:
        yield summary.conditions_table(row["hill"])
    if assessment._site.survey.ground and (row["hill"] or row["name"] == assessment.direction):
        yield Figures([(plots.section(assessment, d, units, 1.9), f"Section for wind from {row['name']}")], 0.95)
    if row["name"] == assessment.direction and assessment._site.survey.has_cover:
        yield Figures([(plots.terrain(assessment, d, units), "Terrain against distance")], 0.55)
    yield from _schedule(row["shielding"].get("buildings", []))


def _schedule(listed: list[Data]) -> Iterator[Block]:
    if counted := [building for building in listed if building["counted"]]:
        yield summary.building_table(counted)
    rejected = defaultdict(list)
    for building in listed:
        if not building["counted"]:
            rejected[building["reason"]].append(building["id"])
    for reason, names in rejected.items():
        yield Text(f"Not counted, {reason} ({len(names)}): {', '.join(names)}", "small")
