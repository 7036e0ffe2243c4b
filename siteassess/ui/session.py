"""One visitor's state, and what the server allows them."""

import os
import tempfile
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import urlsplit

import streamlit as st

from siteassess import settings
from siteassess.addresses.match import Match
from siteassess.assessment import Assessment
from siteassess.codes.framework.design import Correction
from siteassess.codes.framework.structure import Building, Override
from siteassess.engine.single import Site
from siteassess.parsing.coordinates import parse_lat_lon
from siteassess.sources.layers import SAMPLE_SITE, LayerChoice, open_layers
from siteassess.ui import LAYERS_VARIABLE, SHARED_VARIABLE

SAMPLE = "Sample district (made up)"
ONLINE = "Open data"
OWN = "My own layers"
SERVER = "This server's layers"
_LOOPBACK = ("localhost", "127.0.0.1", "::1")


def server_layers() -> LayerChoice:
    return LayerChoice.model_validate_json(os.environ.get(LAYERS_VARIABLE) or "{}")


def has_server_layers() -> bool:
    return bool(server_layers().dem or server_layers().landcover or server_layers().buildings)


def offline() -> bool:
    return server_layers().offline or settings.always_offline()


def is_shared() -> bool:
    """Whether the visitor may be someone other than this machine's user, who then must not name its files."""
    headers = st.context.headers
    proxied = any(name in headers for name in ("X-Forwarded-For", "Forwarded", "X-Real-Ip"))
    local = (
        st.get_option("server.address") in _LOOPBACK and urlsplit("//" + headers.get("Host", "")).hostname in _LOOPBACK
    )
    return bool(os.environ.get(SHARED_VARIABLE)) or proxied or not local


class Picked(NamedTuple):
    """A basic speed that was picked from a code's values."""

    key: str  # of the field that holds it
    text: str
    position: tuple[float, float]


@dataclass
class Session:
    position: tuple[float, float] | None
    centre: tuple[float, float]  # where the map was last sent
    match: Match | None = None
    offers: list[Match] = field(default_factory=list)
    notice: str = ""
    corrections: dict[str, list[Correction]] = field(default_factory=lambda: defaultdict(list))  # by code
    overrides: dict[tuple[str, str], list[Override]] = field(  # of the loads, by code and kind of structure
        default_factory=lambda: defaultdict(list)
    )
    fitted: Building | None = None  # a project's, if its plan was fitted to a footprint
    project: Site | None = None
    sketch: list[tuple[float, float]] | None = None  # corners (lon, lat) while an area is drawn
    picked: Picked | None = None
    clicks: dict[str, Any] = field(default_factory=dict)
    uploads: dict[str, str] = field(default_factory=dict)
    kept: dict[str, tuple[Any, Any]] = field(default_factory=dict)
    assessment: Assessment | None = None
    scratch: tempfile.TemporaryDirectory = field(
        default_factory=lambda: tempfile.TemporaryDirectory(prefix="siteassess-")
    )

    def new_folder(self) -> Path:
        """Private to this visitor, and removed with the session."""
        return Path(tempfile.mkdtemp(dir=self.scratch.name))

    def keep(self, name: str, key: Any, make: Any) -> Any:
        """`make()`, made again only when `key` changes."""
        if name not in self.kept or self.kept[name][0] != key:
            self.kept[name] = key, make()
        return self.kept[name][1]

    def recall(self, name: str, key: Any) -> Any:
        """What was kept under a name, if it was made for this key."""
        kept_key, value = self.kept.get(name, (None, None))
        return value if kept_key == key else None

    def move(self, position: tuple[float, float] | None, match: Match | None = None) -> None:
        """Nothing that belonged to the old site stays."""
        self.position = parse_lat_lon(*position) if position else None
        self.match = match
        self.project = self.sketch = self.assessment = self.fitted = None
        self.offers = []
        self.notice = ""
        self.corrections.clear()
        st.session_state.pop("direction", None)

    def look_at(self, place: tuple[float, float]) -> None:
        # The map moves only when the centre changes, so the same place twice is nudged.
        self.centre = place if place != self.centre else (place[0] + 1e-9, place[1])


def middle_of(choice: LayerChoice) -> tuple[float, float]:
    extent = open_layers(choice).dems()[0].extent
    return parse_lat_lon((extent.south + extent.north) / 2, extent.middle)


def current() -> Session:
    if "session" not in st.session_state:
        start = middle_of(server_layers()) if server_layers().own("dem") else SAMPLE_SITE
        st.session_state.source = SERVER if has_server_layers() else SAMPLE
        st.session_state.session = Session(
            start if server_layers().own("dem") or not has_server_layers() else None, start
        )
    return st.session_state.session
