"""How a result shows in a notebook: a table of directions, with the corrections and warnings that go with it."""

from collections.abc import Sequence
from html import escape

from siteassess.codes.framework.design import Correction
from siteassess.records import Direction, SiteWarning


def _row(direction: Direction) -> dict[str, str]:
    (basic, basic_speed), *factors = direction.factors.items()
    return {
        "From": direction.name,
        "Terrain": direction.terrain.category,
        f"{basic}, m/s": f"{basic_speed:.1f}",
        **{name: f"{value:.3f}" for name, value in factors},
        "Speed, m/s": f"{direction.speed_ms:.1f}",
        "q, Pa": f"{direction.pressure_pa:.0f}",
    }


def as_html(
    heading: str, directions: Sequence[Direction], corrections: Sequence[Correction], warnings: list[SiteWarning]
) -> str:
    import pandas

    table = pandas.DataFrame(map(_row, directions)).to_html(index=False, border=0)
    notes = [f"Correction ({given.direction}): {given.description}. {given.reason}" for given in corrections]
    notes += [f"{warning['level'].capitalize()} ({warning['code']}): {warning['message']}" for warning in warnings]
    items = "".join(f"<li>{escape(note)}</li>" for note in notes)
    return f"<p><b>{escape(heading)}</b></p>{table}<ul>{items}</ul>"
