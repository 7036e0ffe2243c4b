"""The visible sheets of .xlsx, .xls and .ods workbooks, as rows. A merged cell's value stands in each of its rows."""

import io
import re
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any

from siteassess.errors import InputError

Rows = Iterator[tuple[int, list[Any]]]  # (line number, cells)
Merged = tuple[int, int, int, int]  # first row, last row, first column, last column; from 0
XLS_MAGIC, ZIP_MAGIC = b"\xd0\xcf\x11\xe0", b"PK\x03\x04"
_MAX_COLUMNS, _MAX_ROWS = 1024, 1_048_576
_TABLE, _OFFICE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("table", "office", "text")
)


class Formula(str):
    """The text of a formula that was saved with no value."""


def read_sheets(path: Path) -> list[tuple[str, Rows]]:
    content = path.read_bytes()
    try:
        if content.startswith(XLS_MAGIC):
            sheets = _xls(content)
        else:
            archive = zipfile.ZipFile(io.BytesIO(content))
            sheets = _ods(archive.open("content.xml")) if "content.xml" in archive.namelist() else _xlsx(content)
    except Exception as error:  # the libraries raise whatever their parsers do
        raise InputError(
            f"{path.name} is not a readable workbook; it may be cut off, or too old or protected ({error})."
        ) from None
    return [(name, _named_faults(_spread(rows, merged), name, path)) for name, rows, merged in sheets]


def is_workbook(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(4) in (XLS_MAGIC, ZIP_MAGIC)


def sheet_names(path: Path) -> list[str]:
    """None for a file that is not a workbook."""
    return [name for name, _ in read_sheets(path)] if is_workbook(path) else []


def _padded(value: Any, layout: str) -> Any:
    """A whole number formatted as 007 is an ID."""
    return str(value).zfill(len(layout)) if isinstance(value, int) and re.fullmatch("00+", layout) else value


def _named_faults(rows: Rows, sheet: str, path: Path) -> Rows:
    try:
        yield from rows
    except Exception as error:
        raise InputError(f"Sheet {sheet!r} of {path.name} is damaged ({error}).") from None


def _spread(rows: Rows, merged: list[Merged]) -> Rows:
    """A value merged across columns too, such as a heading over two, stands in each of them."""
    waiting = sorted(merged, reverse=True)
    begun: list[tuple[Merged, Any]] = []
    for line, cells in rows:
        has_own = any(cell not in (None, "") for cell in cells)
        while waiting and waiting[-1][0] < line:
            area = waiting.pop()
            begun.append((area, cells[area[2]] if area[0] == line - 1 and area[2] < len(cells) else None))
        begun = [(area, value) for area, value in begun if area[1] >= line - 1 and value is not None]
        for (_, _, first, last), value in begun if has_own else []:
            last = min(last, _MAX_COLUMNS)
            cells += [None] * (last + 1 - len(cells))
            cells[first : last + 1] = [value] * (last + 1 - first)
        yield line, cells


def _xlsx(content: bytes) -> list[tuple[str, Rows, list[Merged]]]:
    import openpyxl
    from openpyxl.utils import range_boundaries

    def book(values: bool) -> Any:
        return openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=values)

    def shown(cell: Any, written: Any) -> Any:
        """A formula that gives empty text is saved as a string."""
        if cell.value is None and written.data_type == "f" and cell.data_type not in ("s", "str"):
            return Formula(getattr(written.value, "text", written.value))
        return _padded(cell.value, cell.number_format or "") if isinstance(cell.value, int) else cell.value

    def rows(sheet: Any, has_formulas: bool) -> Rows:
        sheet.reset_dimensions()  # some programs record a wrong size
        formulas = None
        if has_formulas:
            (twin := book(False)[sheet.title]).reset_dimensions()
            formulas = twin.iter_rows()
        for line, cells in enumerate(sheet.iter_rows(), 1):
            yield line, list(map(shown, cells, next(formulas) if formulas else cells))

    sheets = []
    for sheet in book(True).worksheets:
        if sheet.sheet_state == "visible":
            areas, has_formulas = _scan(sheet._get_source())  # noqa: SLF001  (read-only sheets list no merged cells)
            bounds = [range_boundaries(area.decode()) for area in areas]
            merged = [(top - 1, bottom - 1, left - 1, right - 1) for left, top, right, bottom in bounds]
            sheets.append((sheet.title, rows(sheet, has_formulas), merged))
    return sheets


def _scan(source: Any) -> tuple[set[bytes], bool]:
    """The merged areas in a sheet's XML, and whether it has formulas."""
    areas: set[bytes] = set()
    has_formulas, tail = False, b""
    with source:
        while block := source.read(1 << 20):
            text = tail + block
            areas.update(re.findall(rb"""mergeCell\s+ref=["']([A-Z]+\d+:[A-Z]+\d+)["']""", text))
            has_formulas = has_formulas or bool(re.search(rb"[<:]f[ >]", text))
            tail = text[-80:]
    return areas, has_formulas


def _whole(number: float) -> float | int:
    return int(number) if number.is_integer() else number


def _xls(content: bytes) -> list[tuple[str, Rows, list[Merged]]]:
    import xlrd

    book = xlrd.open_workbook(file_contents=content, formatting_info=True, logfile=io.StringIO())

    def shown(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        if cell.ctype == xlrd.XL_CELL_NUMBER:
            layout = book.format_map[book.xf_list[cell.xf_index].format_key].format_str
            return _padded(_whole(cell.value), layout)
        return cell.value if cell.value != "" else None

    def rows(sheet: Any) -> Rows:
        for line, cells in enumerate(sheet.get_rows(), 1):
            yield line, [shown(cell) for cell in cells]

    return [
        (sheet.name, rows(sheet), [(top, end - 1, left, after - 1) for top, end, left, after in sheet.merged_cells])
        for sheet in book.sheets()
        if not sheet.visibility
    ]


def _ods_value(cell: Any) -> Any:
    for space in cell.iter(f"{_TEXT}s"):
        space.text = " "
    text = "\n".join("".join(paragraph.itertext()) for paragraph in cell.findall(f"{_TEXT}p"))
    kind = cell.get(f"{_OFFICE}value-type")
    if kind == "float" and not re.fullmatch(r"0\d+|#.*|Err:.*", text):
        return _whole(float(cell.get(f"{_OFFICE}value")))
    if not text and not kind and cell.get(f"{_TABLE}formula"):
        return Formula(cell.get(f"{_TABLE}formula").removeprefix("of:"))
    return text or None


def _ods(xml: IO[bytes]) -> list[tuple[str, Rows, list[Merged]]]:
    """Read from its XML, as the libraries for it hide merged cells and read an error as a blank."""
    from defusedxml import ElementTree

    sheets: list[tuple[str, Rows, list[Merged]]] = []
    rows: list[tuple[int, list[Any]]] = []
    merged: list[Merged] = []
    hidden: set[str] = set()  # styles
    line = 0
    for _, element in ElementTree.iterparse(xml):
        if element.tag.endswith("}style") and any(part.get(f"{_TABLE}display") == "false" for part in element):
            hidden.update(value for name, value in element.items() if name.endswith("}name"))
        elif element.tag == f"{_TABLE}table-row":
            cells: list[Any] = []
            for cell in element:
                down, across = (int(cell.get(f"{_TABLE}number-{axis}-spanned", 1)) for axis in ("rows", "columns"))
                if down * across > 1:
                    merged.append((line, line + down - 1, len(cells), len(cells) + across - 1))
                repeats = int(cell.get(f"{_TABLE}number-columns-repeated", 1))
                cells += [_ods_value(cell)] * min(repeats, _MAX_COLUMNS - len(cells))
            while cells and cells[-1] is None:
                cells.pop()
            repeats = int(element.get(f"{_TABLE}number-rows-repeated", 1))
            if cells:
                if line + repeats > _MAX_ROWS:
                    raise ValueError(f"it has over {_MAX_ROWS:,} rows")
                rows += [(line + k + 1, cells) for k in range(repeats)]
            line += repeats
            element.clear()
        elif element.tag == f"{_TABLE}table":
            if element.get(f"{_TABLE}style-name") not in hidden:
                sheets.append((element.get(f"{_TABLE}name", ""), ((n, list(cells)) for n, cells in rows), merged))
            rows, merged, line = [], [], 0
    return sheets
