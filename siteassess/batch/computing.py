"""One task of a batch: nearby sites under one design, as rows of results."""

import json
from dataclasses import dataclass
from typing import Any

import numpy as np

from siteassess.codes.framework.base import Code
from siteassess.codes.framework.design import Design
from siteassess.codes.framework.house import Houses
from siteassess.codes.registry import code_of
from siteassess.engine.bulk import Outcome, run_sites
from siteassess.engine.pins import Pins
from siteassess.errors import ServiceError
from siteassess.notes import at_level, code_list, file_lines, warnings_at
from siteassess.sources.layers import LayerChoice, open_layers


@dataclass(frozen=True)
class Task:
    design: str  # JSON
    layers: LayerChoice
    sites: list[tuple[Any, ...]]  # key, lat, lon, height, orientation
    all_factors: bool
    pins: Pins


def compute(task: Task) -> list[tuple[list[str], list[tuple[str, str, bool]]]]:
    """Groups of (column names, rows), in the form that the journal takes."""
    design = Design.model_validate_json(task.design)
    code = code_of(design)
    groups = []
    keys, *numbers = zip(*task.sites, strict=True)
    lat, lon, z, orientation = map(np.array, numbers)
    for outcome in run_sites(code, design, open_layers(task.layers), lat, lon, z, orientation, task.pins):
        failed = [
            (keys[outcome.rows[i]], json.dumps(["error", str(e)]), not isinstance(e, ServiceError))
            for i, e in outcome.failures.items()
        ]
        groups.append((["status", "message"], failed))
        if outcome.result:
            columns = _columns(code, design, outcome, task.all_factors)
            lasting = not any(flag.code in ("source-failed", "source-fallback") for flag in outcome.flags)
            rows = enumerate(zip(*columns.values(), strict=True))
            groups.append(
                (
                    list(columns),
                    [(keys[outcome.rows[i]], json.dumps(row), lasting) for i, row in rows if i not in outcome.failures],
                )
            )
    return groups


def _columns(code: Code, design: Design, outcome: Outcome, all_factors: bool) -> dict[str, list[Any]]:
    result = outcome.result
    count = len(outcome.rows)
    assert result
    speed = result.speed.value
    worst = np.arange(count), speed.argmax(axis=1)
    warned = [warnings_at(i, outcome.flags) for i in range(count)]
    columns: dict[str, Any] = {
        "status": "ok",
        "message": "",
        "region": "" if result.region is None else result.region,
        "governing_speed_ms": speed[worst],
        "governing_direction": np.array(code.directions)[worst[1]],
        "governing_pressure_pa": result.pressure.value[worst],
        **{f"speed_{name}": speed[:, d] for d, name in enumerate(code.directions)},
        **{f"face_{90 * k}_ms": result.faces[:, k] for k in range(4)},
        **{name: factor.value[worst] for name, factor in result.factors.items()},
    }
    if all_factors:
        columns |= {
            f"{name}_{side}": f.value[:, d]
            for name, f in result.factors.items()
            for d, side in enumerate(code.directions)
        }
    for name, _, special in result.special_speeds:
        if (higher := special > speed[worst]).any():
            columns[f"{name}_speed_ms"] = np.ma.masked_array(special, ~higher)  # blank where it is not
    columns |= {
        "elevation_m": outcome.elevation,
        "wind_code": code.name,
        "code_edition": design.edition,
        "speed_meaning": result.meaning if result.meanings is None else result.meanings,
    }
    return {name: [value] * count if isinstance(value, str) else value.tolist() for name, value in columns.items()} | {
        "warnings": [code_list(row) for row in warned],
        "checks": [code_list(at_level("check", row)) for row in warned],
        "warning_text": [
            " | ".join(f"{each['level'].capitalize()}: {each['message']}" for each in row) for row in warned
        ],
        "sources": ["; ".join(f"{s.name} ({s.resolution}; {s.credit})" for s in outcome.sources)] * count,
        "files": [" | ".join(file_lines(outcome.files))] * count,
        **({"annex": [outcome.annex] * count} if outcome.annex else {}),
        **_house_columns(result.houses()),
    }


def _house_columns(houses: Houses | None) -> dict[str, list[Any]]:
    """Blank in rows that get no class."""
    if not houses or not houses.applies.any():
        return {}
    doubtful = ", ".join(step.name for step in houses.steps if step.doubt)
    note = f"Indicative; a rule is missing or unverified for: {doubtful}. Scope: {houses.scope}"
    columns = {
        "house_standard": np.full(len(houses.classes), houses.standard),
        "house_class": houses.classes,
        **{f"house_{step.name.replace(' ', '_')}": np.array(step.choices)[step.used] for step in houses.steps},
        "house_note": np.where(houses.too_high, f"Too high for this standard. {note}", note),
    }
    return {name: np.ma.masked_array(values, ~houses.applies).tolist() for name, values in columns.items()}
