"""A local address file, LINZ or G-NAF style, indexed once in the cache."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

from siteassess.addresses.parts import split_address
from siteassess.errors import InputError
from siteassess.files import writing
from siteassess.parsing import tables
from siteassess.parsing.coordinates import from_grid, parse_lat_lon
from siteassess.parsing.units import parse_number
from siteassess.sources.local.indexes import index_path
from siteassess.wording import plural

_LABEL = ("fulladdress", "addresslabel", "address", "fulladdressascii")
_LAT = ("latitude", "lat", "gd2000ycoord", "shapey", "y")
_LON = ("longitude", "lon", "long", "lng", "gd2000xcoord", "shapex", "x")


def _columns(header: list[str]) -> list[int] | None:
    keys = [tables.key(name) for name in header]
    found = [next((keys.index(name) for name in names if name in keys), -1) for names in (_LABEL, _LAT, _LON)]
    return None if -1 in found else found


def _entries(path: Path, faults: list[str]) -> Iterator[tuple[str, str, float, float]]:
    """A row that cannot be read is left out, and added to `faults`."""
    needs = "full_address (or ADDRESS_LABEL), latitude and longitude"
    table = tables.read_table(path, lambda header: bool(_columns(header)), needs, line_by_line=True)
    label, y, x = _columns(table.header) or (0, 0, 0)
    for line, cells in table.rows:
        try:
            if any(tables.is_blank(cells[k]) for k in (label, y, x)):
                raise InputError("its address or a coordinate is blank, or a quotation mark is unclosed.")
            if len(cells) > len(table.header):
                raise InputError("it has more cells than the header; quote any that hold a comma.")
            if "\ufffd" in str(cells[label]):
                raise InputError("its text is not UTF-8.")
            nztm = tables.key(table.header[y]) == "shapey" and parse_number(cells[y], "Northing") > 1e6
            lat, lon = from_grid(cells[x], cells[y], "NZTM") if nztm else parse_lat_lon(cells[y], cells[x])
        except InputError as error:
            faults.append(f"line {line}: {error}" if not faults else "")
            continue
        yield split_address(str(cells[label])).key, str(cells[label]).strip(), lat, lon


def _build_index(path: Path, db: sqlite3.Connection) -> None:
    faults: list[str] = []
    db.execute("CREATE TABLE address (start TEXT, label TEXT, lat REAL, lon REAL)")
    added = db.executemany("INSERT INTO address VALUES (?, ?, ?, ?)", _entries(path, faults)).rowcount
    if faults and added < 1:
        raise InputError(f"{path.name}, {faults[0]}")
    db.execute("CREATE INDEX by_start ON address (start)")
    db.execute("CREATE TABLE note (text TEXT)")
    if faults:
        note = (
            f"{plural(len(faults), 'row')} of {path.name} cannot be read and will not match. The first is {faults[0]}"
        )
        db.execute("INSERT INTO note VALUES (?)", [note])


class AddressFile:
    def __init__(self, path: str | Path) -> None:
        path = Path(path).expanduser()
        if not path.is_file():
            raise InputError(f"The address file {path} does not exist.")
        self.name = path.name
        self._index = index_path(path, "addresses", ".2.sqlite")
        if not self._index.exists():
            with writing(self._index) as draft, closing(sqlite3.connect(draft)) as db, db:
                _build_index(path, db)
        with closing(sqlite3.connect(self._index)) as db:
            self.notes: list[str] = [text for (text,) in db.execute("SELECT text FROM note")]

    def find(self, address: str) -> list[tuple[str, float, float]]:
        """The entries that the address names. Those with its own unit, and then its whole locality, come alone."""
        typed = split_address(address)
        with closing(sqlite3.connect(self._index)) as db:
            rows = db.execute("SELECT label, lat, lon FROM address WHERE start = ?", [typed.key]).fetchall()
        fits = [(listed, row) for row in rows if typed.is_at(listed := split_address(row[0]))]
        fits = [fit for fit in fits if fit[0].unit == typed.unit] or fits
        fits = [fit for fit in fits if typed.locality and fit[0].locality == typed.locality] or fits
        return [row for _, row in fits]
