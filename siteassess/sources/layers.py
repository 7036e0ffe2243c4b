"""Which layers to use, and the open layers themselves."""

import os
import threading
from collections.abc import Callable
from functools import lru_cache, partial
from typing import TYPE_CHECKING, Any, Literal, TypeVar

from pydantic import Field, field_validator

from siteassess import settings
from siteassess.errors import InputError
from siteassess.files import GEODATA, fingerprint
from siteassess.sources.buildings import BuildingLayer
from siteassess.sources.cover import CoverLayer
from siteassess.sources.dem import Dem
from siteassess.sources.extent import Extent
from siteassess.sources.heights import HeightRules
from siteassess.sources.local.cover import local_cover
from siteassess.sources.local.dem import local_dems
from siteassess.sources.local.members import split_layer
from siteassess.sources.online.http import Client
from siteassess.sources.online.rasters import online_dems, worldcover
from siteassess.validated import Model

if TYPE_CHECKING:
    from siteassess.sources.local.speed_map import SpeedMap

T = TypeVar("T")
SAMPLE_SITE = (-42.34, 173.89)
NONE = "none"  # as a cover or building layer: do without, and fetch nothing
PATHS = ("dem", "landcover", "landcover_scheme", "buildings", "speed_map")


class LayerChoice(Model):
    """A layer left as None is fetched. docs/reference.md describes each field."""

    dem: str | None = None
    landcover: str | None = None
    landcover_scheme: str | None = None
    landcover_field: str | None = None
    buildings: str | None = None
    height_field: str | None = None
    assume_height: float | None = Field(default=None, gt=0, le=100)
    accept_repeated_height: bool = False
    dem_units: Literal["m", "ft"] | None = None
    surface_model: bool | None = None
    below_sea_level: Literal["auto", "land", "sea"] = "auto"
    speed_map: str | None = None
    sample: bool = False
    offline: bool = False

    @field_validator(*PATHS, mode="before")
    @classmethod
    def _path_as_text(cls, value: Any) -> Any:
        return os.fspath(value) if isinstance(value, os.PathLike) else value

    def absolute(self) -> "LayerChoice":
        """The same with absolute paths, for processes that start elsewhere."""
        paths = {}
        for name in PATHS:
            spec = getattr(self, name)
            if spec and spec != NONE:
                path, layer = split_layer(spec)
                if path.exists():
                    paths[name] = f"{path.resolve()}::{layer}" if layer else str(path.resolve())
        return self.model_copy(update=paths)

    def state(self) -> str:
        """Changes when any of the files does."""
        paths = [split_layer(spec)[0] for name in PATHS if (spec := getattr(self, name))]
        try:
            return "".join(fingerprint(path) for path in paths)
        except (OSError, ValueError):
            return ""  # opening the layer names the cause


class Layers:
    """Each layer is opened when first needed, and may be shared between threads."""

    def __init__(self, choice: LayerChoice) -> None:
        if choice.sample:
            if choice.dem or choice.landcover or choice.buildings:
                raise InputError("The sample district is made up, and cannot be mixed with real layers.")
            names = {"dem": "dem.tif", "landcover": "worldcover.tif", "buildings": "buildings.gpkg"}
            choice = choice.model_copy(update={role: str(GEODATA / "sample" / name) for role, name in names.items()})
        self.choice = choice
        self.client = Client(choice.offline)
        self.height_rules = HeightRules(choice.assume_height, choice.accept_repeated_height)
        self._opened: dict[str, Any] = {}
        self._locks = {role: threading.Lock() for role in PATHS}

    def _once(self, role: str, make: Callable[[], T]) -> T:
        with self._locks[role]:
            if role not in self._opened:
                self._opened[role] = make()
            return self._opened[role]

    def dems(self) -> list[Dem]:
        c = self.choice
        return self._once(
            "dem",
            partial(local_dems, c.dem, c.dem_units, c.surface_model) if c.dem else partial(online_dems, self.client),
        )

    def cover(self) -> CoverLayer | None:
        c = self.choice
        if c.landcover == NONE:
            return None
        local = partial(local_cover, c.landcover or "", c.landcover_scheme, c.landcover_field)
        return self._once("landcover", local if c.landcover else partial(worldcover, self.client))

    def buildings(self) -> BuildingLayer | None:
        def make() -> BuildingLayer:
            # Imported here, as the vector libraries take half a second to load.
            from siteassess.sources.local.buildings import local_buildings
            from siteassess.sources.online import overture

            if self.choice.buildings:
                return local_buildings(self.choice.buildings, self.choice.height_field, self.height_rules)
            return BuildingLayer(overture.SOURCE, overture.Overture(self.client).read, Extent(), self.height_rules)

        return None if self.choice.buildings == NONE else self._once("buildings", make)

    def speed_map(self) -> "SpeedMap | None":
        if not (spec := self.choice.speed_map):
            return None
        from siteassess.sources.local.speed_map import SpeedMap

        return self._once("speed_map", lambda: SpeedMap(spec))

    def open_local(self) -> None:
        """Raise now for any file that cannot be read, before a long run starts."""
        self.dems()
        self.cover()
        self.speed_map()
        if self.choice.buildings:
            self.buildings()


@lru_cache(maxsize=4)
def _open(choice: LayerChoice, _state: object) -> Layers:
    return Layers(choice)


def open_layers(choice: LayerChoice) -> Layers:
    """Layers are kept open between calls until their files or the settings change."""
    return _open(
        choice, (choice.state(), settings.always_offline(), settings.cache_folder(), *map(settings.url, settings.URLS))
    )
