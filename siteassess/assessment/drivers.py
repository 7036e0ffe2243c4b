"""Saying what moves the governing speed from its value over flat open country at the same height."""

from siteassess.codes.framework.base import Code
from siteassess.records import Direction, Driver

_NOTICEABLE = 0.005


def find_drivers(code: Code, governing: Direction, changes: dict[str, float]) -> tuple[Driver, ...]:
    """`changes` are fractions of the speed, by cause."""
    drivers = []
    for cause, change in sorted(changes.items(), key=lambda item: -abs(item[1])):
        if abs(change) > _NOTICEABLE:
            verb = "adds" if change > 0 else "takes off"
            drivers.append(Driver(cause, change, f"{_subject(cause, code, governing)} {verb} {abs(change):.0%}"))
    return tuple(drivers)


def _subject(cause: str, code: Code, direction: Direction) -> str:
    side, hill = direction.name, direction.hill
    match cause:
        case "terrain" if code.category_prefix:
            return f"The terrain to the {side} ({direction.terrain.category})"
        case "terrain":
            return f"The terrain to the {side} (category {direction.terrain.category})"
        case "hill" if hill is None:
            return "The topographic factor"
        case "hill" if hill and hill.x_m > -hill.H_m / 10:  # the crest is at or upwind of the site
            return f"The {hill.kind} to the {side}"
        case "hill" if hill:
            return f"The {hill.kind} in {side} winds"
        case "lee":
            return "The lee zone"
        case "shielding":
            return f"Shielding to the {side}"
        case "neighbours":
            return "The surrounding building height"
    return f"The {cause}"
