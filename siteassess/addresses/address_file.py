"""A local address file, LINZ or G-NAF style, indexed once in the cache."""

import re
import sqlite3
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

from siteassess.addresses.words import words
from siteassess.errors import InputError
from siteassess.files import writing
from siteassess.parsing import tables
from siteassess.parsing.coordinates import from_grid, parse_lat_lon
from siteassess.parsing.units import parse_number
from siteassess.sources.local.indexes import index_path

_LABEL = ("fulladdress", "addresslabel", "address", "fulladdressascii")
_LAT = ("latitude", "lat", "gd2000ycoord", "shapey", "y")
_LON = ("longitude", "lon", "long", "lng", "gd2000xcoord", "shapex", "x")


def _columns(header: list[str]) -> list[int] | None:
    keys = [tables.key(name) for name in header]
    found = [next((keys.index(name) for name in names if name in keys), -1) for names in (_LABEL, _LAT, _LON)]
    return None if -1 in found else found


def _entries(path: Path) -> Iterator[tuple[str, str, float, float]]:
    table = tables.read_table(
        path, lambda header: bool(_columns(header)), "full_address (or ADDRESS_LABEL), latitude and longitude"
    )
    label, y, x = _columns(table.header) or (0, 0, 0)
    for line, cells in table.rows:
        if any(tables.is_blank(cells[k]) for k in (label, y, x)):
            continue
        try:
            if len(cells) > len(table.header):
                raise InputError("it has more cells than the header; quote any that hold a comma.")
            nztm = tables.key(table.header[y]) == "shapey" and parse_number(cells[y], "Northing") > 1e6
            lat, lon = from_grid(cells[x], cells[y], "NZTM") if nztm else parse_lat_lon(cells[y], cells[x])
        except InputError as error:
            raise InputError(f"{path.name}, line {line}: {error}") from None
        yield " ".join(words(str(cells[label]))[:2]), str(cells[label]).strip(), lat, lon


class AddressFile:
    def __init__(self, path: str | Path) -> None:
        path = Path(path).expanduser()
        if not path.is_file():
            raise InputError(f"The address file {path} does not exist.")
        self.name = path.name
        self._index = index_path(path, "addresses", ".sqlite")
        if not self._index.exists():
            with writing(self._index) as draft, closing(sqlite3.connect(draft)) as db, db:
                db.execute("CREATE TABLE address (start TEXT, label TEXT, lat REAL, lon REAL)")
                db.executemany("INSERT INTO address VALUES (?, ?, ?, ?)", _entries(path))
                db.execute("CREATE INDEX by_start ON address (start)")

    def find(self, address: str) -> list[tuple[str, float, float]]:
        """Entries that start with the same two words and hold all the others, a trailing postcode aside."""
        typed = words(address)
        with closing(sqlite3.connect(self._index)) as db:
            rows = db.execute("SELECT label, lat, lon FROM address WHERE start = ?", [" ".join(typed[:2])]).fetchall()
        listed = [(words(row[0]), row) for row in rows]
        attempts = [typed]
        if len(typed) > 3 and re.fullmatch(r"\d{4}", typed[-1]):
            attempts.append(typed[:-1])
        for wanted in attempts:
            fits = [(entry, row) for entry, row in listed if set(wanted) <= set(entry)]
            if fits:
                return [row for entry, row in fits if entry == wanted] or [row for _, row in fits]
        return []
