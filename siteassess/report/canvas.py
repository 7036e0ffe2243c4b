"""What the plots share: colours, axes and saving."""

import io
from typing import Any

from matplotlib.figure import Figure

BLUE, RED, GREY = "#08519c", "#b2182b", "#666666"


def new_axes(width: float, height: float, box: tuple[float, float, float, float], **more: Any) -> Any:
    """`width` and `height` are of the figure, in inches, and `box` is the axes' part of it."""
    axes = Figure((width, height)).add_axes(box, **more)
    axes.tick_params(labelsize=8)
    return axes


def as_png(axes: Any, made_up: bool) -> bytes:
    if made_up:
        axes.figure.text(0.005, 0.005, "made-up sample", va="bottom", fontsize=6.5, color=GREY)
    out = io.BytesIO()
    axes.figure.savefig(out, format="png", dpi=150)
    return out.getvalue()
