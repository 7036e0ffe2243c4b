"""Kinds of ground cover. Class tables map a data set's codes to these, and each code maps these to its categories."""

from enum import IntEnum


class Surface(IntEnum):
    """The numbers are stored in project files: never renumber."""

    UNKNOWN = 0
    WATER = 1  # the sea, or water that may be the sea
    LAKE = 2
    SMOOTH = 3  # sand, snow, bare ground, paving
    OPEN = 4  # grass and crops
    SCATTERED = 5  # shrubs, orchards, scattered houses
    FOREST = 6
    BUILT = 7  # built-up by the cover layer, not checked against footprints
    SUBURB = 8  # closely built
    CITY = 9  # closely built, with many buildings of 10 m or more
    TALL = 10  # the same, averaging over 15 m
    TOWERS = 11  # the same, averaging over 30 m


UNLISTED = 255  # a class code that the table lacks
