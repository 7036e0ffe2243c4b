"""The pieces of a document, which the PDF, the HTML, the app and the terminal each draw their own way."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 2
    new_page: bool = False


@dataclass(frozen=True)
class Text:
    text: str
    style: str = "plain"  # or lead, small, alert


@dataclass(frozen=True)
class Table:
    header: list[str]  # may be empty
    rows: list[list[str]]
    widths: tuple[float, ...] = ()  # relative; with none, every column but the first holds numbers
    marked: int | None = None  # a row to stress
    tall: bool = False  # room to write in


@dataclass(frozen=True)
class Figures:
    """PNG images side by side, with a description of each."""

    images: list[tuple[bytes, str]]
    width: float = 1.0  # of the page


def aspect(png: bytes) -> float:
    """Width over height, from the PNG's header."""
    return int.from_bytes(png[16:20]) / int.from_bytes(png[20:24])


Block = Heading | Text | Table | Figures


@dataclass(frozen=True)
class Document:
    title: str
    footer: str
    banner: str  # on every page
    blocks: list[Block] = field(default_factory=list)
