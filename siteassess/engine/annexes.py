"""Which National Annex applies at each site."""

from collections.abc import Iterator

import numpy as np

from siteassess.codes.framework.base import ANNEX, LOCAL, Code
from siteassess.codes.framework.design import Design
from siteassess.notes import Array
from siteassess.sources.layers import Layers


def with_annex(design: Design, name: str) -> Design:
    return design.model_copy(update={"options": design.options | {ANNEX: name}})


def by_annex(
    code: Code, design: Design, layers: Layers, lat: Array, lon: Array
) -> Iterator[tuple[Array, Code, Design]]:
    """Each set of sites that share an annex, with the code in that form and a design that names it.

    With none asked for, a site takes its country's, unless the user gave its speed: programs that were written before
    there were annexes keep their results.
    """
    asked = code.asked_annex(design)
    names = np.full(len(lat), "")
    if code.annexes and asked in (None, LOCAL):
        names = code.annexes.local(lat, lon)
        if asked is None:
            names[_speed_is_given(design, layers, lat, lon)] = ""
    for name in np.unique(names).tolist():
        own = with_annex(design, name) if name else design
        yield np.flatnonzero(names == name), code.under(own), own


def _speed_is_given(design: Design, layers: Layers, lat: Array, lon: Array) -> Array:
    if design.basic_speed or not layers.reads_our_speed_maps():
        return np.ones(len(lat), bool)
    given = np.zeros(len(lat), bool)
    for own in layers.speed_maps():
        given |= np.isfinite(own.read(lat, lon)[0])
    return given
