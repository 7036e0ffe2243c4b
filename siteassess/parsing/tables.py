"""CSV and Excel tables as people save them. Every cell stays as it was written."""

import codecs
import csv
import io
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

from siteassess.errors import InputError
from siteassess.files import opening
from siteassess.parsing.units import plain

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_HEADER_WITHIN = 50  # rows
Rows = Iterator[tuple[int, list[Any]]]


@dataclass(frozen=True)
class Table:
    header: list[str]
    rows: Rows  # (line number, cells); a row with more cells than the header keeps them
    notes: list[str]  # guesses that the user should know of


def key(name: Any) -> str:
    """A column's name without case, spaces or punctuation."""
    return re.sub(r"[\W_]", "", plain(name).lower())


def is_blank(cell: Any) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip(" \t\r\n\xa0\x1a\x00\u200b\ufeff"))


def detect_encoding(path: Path) -> str:
    with path.open("rb") as file:
        start = file.read(4096)
        for mark, encoding in _MARKS.items():
            if start.startswith(mark):
                return encoding
        for offset, encoding in enumerate(("utf-16-be", "utf-16-le")):
            if start[offset::2].count(0) > len(start) / 4:
                return encoding
        file.seek(0)
        try:
            for _ in codecs.iterdecode(iter(lambda: file.read(1 << 20), b""), "utf-8"):
                pass
        except UnicodeDecodeError:
            _check_western(path)
            return "cp1252"
    return "utf-8-sig"


def _check_western(path: Path) -> None:
    """Western text has accents here and there. Runs of them, or UTF-8 among them, would be read as nonsense."""
    with path.open("rb") as file:
        for number, line in enumerate(file, 1):
            if (
                re.search(rb"[\xc0-\xff][\x80-\xff]{2}|[\xc2-\xc5][\x80-\xbf]|(?:[\x81-\x9f].){3}", line)
                and b"\0" not in line
            ):
                raise InputError(
                    f"{path.name}, line {number}: the text is neither UTF-8 throughout nor Windows-1252. Save "
                    "it as UTF-8 or, for a table of sites, give its encoding (such as --encoding cp1251)."
                )


def choose_encoding(path: Path, given: str | None) -> tuple[str, list[str]]:
    """The encoding to read users' own words with, and a note if it is a guess."""
    with opening(path):
        encoding = given or detect_encoding(path)
    note = f"{path.name} is not Unicode and was read as Windows-1252. If names look wrong, give its encoding."
    return encoding, [note] if encoding == "cp1252" and not given else []


def trimmed(text: str) -> str:
    """Without a byte-order mark or the end-of-file marks that some programs add."""
    return text.lstrip("\ufeff").rstrip("\x1a\x00")


def read_text(path: str | Path, encoding: str | None = None) -> str:
    """A small text file in any common encoding."""
    path = Path(path)
    try:
        with opening(path):
            return trimmed(path.read_text(encoding or detect_encoding(path)))
    except (UnicodeError, LookupError):
        raise InputError(f"{path.name} cannot be read as {encoding or 'text'}. Save it as UTF-8.") from None


def read_table(
    path: str | Path, is_header: Callable[[list[str]], bool], needs: str, encoding: str | None = None
) -> Table:
    """The rows under the first one that `is_header` accepts. `needs` says which columns that takes."""
    path = Path(path)
    notes: list[str] = []
    with opening(path):
        with path.open("rb") as file:
            magic = file.read(4)
        if magic == b"\xd0\xcf\x11\xe0":
            raise InputError(f"{path.name} is an old or protected Excel file. Save it as .xlsx or CSV.")
        if magic == b"PK\x03\x04":
            candidates = _sheets(path)
        else:
            encoding, notes = choose_encoding(path, encoding)
            candidates = [("", _csv_rows(path, encoding, delimiter)) for delimiter in ",;\t|"]
    found, seen, fault = [], [], None
    for sheet, rows in candidates:
        try:
            for _, cells in islice(rows, _HEADER_WITHIN):
                header = ["" if cell is None else str(cell).strip().lstrip("\ufeff") for cell in cells]
                seen.append([name for name in header if name])
                if is_header(header):
                    found.append((sheet, header, rows))
                    break
        except InputError as error:
            fault = error
    if not found:
        widest = max((", ".join(names) for names in seen), key=lambda text: text.count(","), default="")[:200]
        raise fault or InputError(
            f"{path.name} has no header row with {needs}." + (f" Found: {widest}." if widest else " It is empty.")
        )
    sheet, header, rows = max(found, key=lambda match: 0 if match[0] else len(match[1]))
    if sheet and len(found) > 1:
        notes.append(f"Only sheet {sheet!r} was read; {', '.join(repr(other[0]) for other in found[1:])} also fit.")
    while not header[-1]:
        header.pop()
    return Table(header, _data_rows(rows, header), notes)


def _data_rows(rows: Rows, header: list[str]) -> Rows:
    for line, cells in rows:
        while cells and is_blank(cells[-1]):
            cells.pop()
        if cells and not (
            len(cells) == len(header) and [str(cell).strip().lstrip("\ufeff") for cell in cells] == header
        ):
            yield line, cells + [None] * (len(header) - len(cells))


def _csv_rows(path: Path, encoding: str, delimiter: str) -> Rows:
    line = 1
    try:
        with path.open(encoding=encoding, newline="") as file:
            # Spaces after a closing quote are harmless, but strict mode, which catches an unclosed quote, refuses them.
            padding = re.compile(rf'(?<=[^"{delimiter}\s]") +(?=[{delimiter}\r\n]|$)')
            reader = csv.reader(
                (padding.sub("", text) for text in file), delimiter=delimiter, skipinitialspace=True, strict=True
            )
            for cells in reader:
                yield line, list(cells)
                line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"{path.name}, line {line}: a quotation mark is unclosed or out of place ({error}).") from None
    except (UnicodeError, LookupError):
        raise InputError(f"{path.name} cannot be read as {encoding}. Give its encoding, or save it as UTF-8.") from None


def _sheets(path: Path) -> list[tuple[str, Rows]]:
    import openpyxl

    def shown(cell: Any) -> Any:
        """A whole number formatted as 007 is an ID."""
        if isinstance(cell.value, int) and re.fullmatch("00+", cell.number_format or ""):
            return str(cell.value).zfill(len(cell.number_format))
        return cell.value

    def rows(sheet: Any) -> Rows:
        sheet.reset_dimensions()  # some programs record a wrong size
        try:
            for line, cells in enumerate(sheet.iter_rows(), 1):
                yield line, [shown(cell) for cell in cells]
        except Exception as error:
            raise InputError(f"Sheet {sheet.title!r} of {path.name} is damaged ({error}).") from None

    try:
        book = openpyxl.load_workbook(io.BytesIO(path.read_bytes()), read_only=True, data_only=True)
    except Exception as error:  # openpyxl raises whatever its parsers do
        raise InputError(f"{path.name} is not a readable Excel workbook ({error}).") from None
    return [(sheet.title, rows(sheet)) for sheet in book.worksheets if sheet.sheet_state == "visible"]
