"""Write the result's JSON Schema from its typed attributes: python -m scripts.build_schema"""

import ast
import inspect
import json
from dataclasses import fields, is_dataclass
from functools import cached_property
from itertools import pairwise
from pathlib import Path
from typing import Any, get_type_hints

from pydantic import create_model

from siteassess import Assessment, notes, records
from siteassess.assessment.plain_data import KEYS, SCHEMA

PATH = Path(__file__).parent.parent / "docs" / "result.schema.json"
Schema = dict[str, Any]
# Always written now, but not required: results of this format that were saved without them must still fit.
_ADDED = {
    "other_speeds",
    "by_height",
    "roof_height_m",
    "rise_m",
    "apart",
    "level",
    "effect_ms",
    "files",
    "annex",
    "house",
}


def _getter(key: str) -> Any:
    attribute = vars(Assessment)[key]
    return attribute.func if isinstance(attribute, cached_property) else attribute.fget


def _field_notes(record: type) -> dict[str, str]:
    """The string that follows each field in the source of a class and of those it extends."""
    found = {}
    for owner in record.__mro__:
        if owner.__module__.startswith("siteassess"):
            body = ast.parse(inspect.getsource(owner)).body[0].body
            for field, following in pairwise(body):
                if isinstance(field, ast.AnnAssign) and isinstance(following, ast.Expr):
                    found[field.target.id] = following.value.value
    return found


def _as_written(record: type, schema: Schema) -> None:
    """Apply the ways in which `as_data` writes a field other than as it is."""
    properties = schema["properties"]
    schema["required"] = [field.name for field in fields(record)]
    for field in fields(record):
        if field.metadata == records.SPREAD:
            extras = properties.pop(field.name)
            schema["additionalProperties"] = extras["additionalProperties"] | {"description": extras["description"]}
            schema["required"].remove(field.name)
        elif field.metadata == records.OMITTED_IF_NONE:
            properties[field.name] |= properties[field.name].pop("anyOf")[0]
            properties[field.name].pop("default", None)
            schema["required"].remove(field.name)
        elif field.metadata == records.KEYWORD:
            key = field.name.removesuffix("_")
            properties[key] = properties.pop(field.name)
            schema["required"][schema["required"].index(field.name)] = key
        elif field.metadata == records.EMPTY_IF_NONE:
            properties[field.name]["anyOf"][1] = {"type": "object", "maxProperties": 0}


def result_schema() -> Schema:
    types = {key: get_type_hints(_getter(key))["return"] for key in KEYS}
    types["directions"] = list[records.Direction]
    # A model may not have a field named "schema", so that one is added afterwards.
    model = create_model("Assessment", **{key: (kind, ...) for key, kind in types.items() if key != "schema"})
    schema = model.model_json_schema()
    schema["properties"] = {"schema": {"const": SCHEMA}} | schema["properties"]
    schema["required"] = list(KEYS)
    for key in KEYS:
        schema["properties"][key]["description"] = _getter(key).__doc__
    for name, part in schema["$defs"].items():
        if record := vars(notes).get(name) or vars(records).get(name):
            part["description"] = record.__doc__
            for field, note in _field_notes(record).items():
                part["properties"][field]["description"] = note
            if is_dataclass(record):
                _as_written(record, part)
    correction = schema["$defs"]["Correction"]
    correction["properties"]["description"] = {"type": "string", "description": "The change, in words."}
    correction["required"] += ["direction", "description"]
    for part in (schema, *schema["$defs"].values()):
        if part.get("additionalProperties") is False:
            del part["additionalProperties"]
        if "required" in part:
            part["required"] = [key for key in part["required"] if key not in _ADDED]
        for field in part["properties"].values():
            field.pop("title", None)
    about = "One site's result. Metres, m/s, Pa and degrees. Later versions may add keys."
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", "description": about} | schema


if __name__ == "__main__":
    PATH.write_text(json.dumps(result_schema(), indent=1) + "\n")
