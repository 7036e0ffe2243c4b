"""The basic speed in the cities that Annex A lists."""

import numpy as np

from siteassess.codes.framework.place import MappedSpeeds
from siteassess.notes import Array, Flag, Source
from siteassess.regions.india import indian_city

_SOURCE = Source("basic speed", "IS 875-3:2015 Annex A", "listed cities", "Positions: GeoNames, CC BY 4.0")


def city_speeds(lat: Array, lon: Array) -> MappedSpeeds:
    city, speed = indian_city(lat, lon)

    def suggested(site: int) -> str:
        return (
            f"{speed[site]:g} m/s for {city[site]} is suggested from a second-hand copy of Annex A. A 2020 amendment "
            "revised the map: check it, or give the speed."
        )

    flag = Flag("basic-speed-suggested", suggested, check=True)
    return MappedSpeeds(speed, np.char.add("Annex A, for ", city), _SOURCE, [flag])
