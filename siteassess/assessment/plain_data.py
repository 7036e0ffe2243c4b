"""The typed result as dicts and lists, for JSON."""

from dataclasses import fields, is_dataclass
from typing import Any

from siteassess.codes.framework.design import Correction
from siteassess.records import EMPTY_IF_NONE, KEYWORD, OMITTED_IF_NONE, SPREAD, Job

SCHEMA = 1  # the version of results, exports and maps
# The attributes of an Assessment that are written, in order.
KEYS = (
    "schema", "software", "code", "title", "edition", "speed_meaning", "made_up", "job", "site", "design", "region",
    "directions", "governing", "faces", "drivers", "sensitivity", "corrections", "warnings", "sources",
    "other_speeds", "by_height", "files", "annex", "house",
)  # fmt: skip


def as_data(value: Any) -> Any:
    """A copy that shares nothing with the original."""
    if value is None or isinstance(value, str | float | int):
        return value
    if isinstance(value, dict):
        return {key: as_data(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [as_data(item) for item in value]
    if isinstance(value, Job):
        return value.model_dump()
    if isinstance(value, Correction):
        given = value.model_dump(mode="json", exclude_defaults=True)
        return given | {"direction": value.direction, "description": value.description}
    if is_dataclass(value):
        return _record(value)
    return value


def _record(record: Any) -> dict[str, Any]:
    data: dict[str, Any] = {}
    for field in fields(record):
        value = getattr(record, field.name)
        if field.metadata == SPREAD:
            data |= value
        elif field.metadata == KEYWORD:
            data[field.name.removesuffix("_")] = value
        elif value is None and field.metadata == EMPTY_IF_NONE:
            data[field.name] = {}
        elif value is not None or field.metadata != OMITTED_IF_NONE:
            data[field.name] = as_data(value)
    return data
