"""Blocks as HTML. All text is escaped here, and nowhere else is markup made from it."""

import base64
import re
from html import escape

from siteassess.report.blocks import Block, Document, Figures, Heading, Table, aspect

SUBSCRIPT = re.compile(r"\b([A-Za-z])_([A-Za-z0-9]{1,6}(?:,(?:cat|0|T))?)\b(?![._]\w)")
CSS = """
table.sa {border-collapse: collapse; width: 100%; margin: .4em 0 .7em; font-size: 13px;
  font-variant-numeric: tabular-nums}
table.sa th, table.sa td {border-bottom: 1px solid #d9dde3; padding: 3px 7px; text-align: left; vertical-align: top;
  white-space: pre-line; overflow-wrap: anywhere}
table.sa th {background: #eef2f7}
table.sa.numbers td, table.sa.numbers th {overflow-wrap: normal}
table.sa.numbers td + td, table.sa.numbers th + th {text-align: right}
table.sa tr.marked {background: #fdecea; font-weight: 600}
table.sa.tall td {height: 2.4em; border: 1px solid #d9dde3}
.sa-scroll {overflow-x: auto}
p.lead {font-size: 19px; font-weight: 700; margin: .5em 0 .2em}
p.small {font-size: 12px; color: #555; overflow-wrap: anywhere}
p.alert {background: #fff4d6; border-left: 4px solid #e69f00; padding: 5px 10px; margin: .35em 0; font-size: 14px}
.figures {display: flex; justify-content: center; align-items: center; margin: .4em auto}
.figures img {min-width: 0; flex: 1 1 0; width: 100%}
"""
_PAGE = """
body {font: 14px/1.45 system-ui, sans-serif; color: #1c2430; max-width: 60em; margin: 2em auto; padding: 0 1em}
h1, h2, h3 {color: #08306b; break-after: avoid} footer {color: #555; font-size: 12px}
@media print {.new-page {break-before: page} tr, .figures {break-inside: avoid}}
"""


def _text(text: str) -> str:
    return SUBSCRIPT.sub(r"\1<sub>\2</sub>", escape(text))


def _table(item: Table) -> str:
    show = _text if item.header else escape  # a table with no header holds the user's own words
    classes = ["sa"]
    if not item.widths:
        classes.append("numbers")
    if item.tall:
        classes.append("tall")
    parts = [f'<col style="width: {width / sum(item.widths):.0%}">' for width in item.widths]
    if item.header:
        cells = "".join(f"<th>{_text(cell)}</th>" for cell in item.header)
        parts.append(f"<tr>{cells}</tr>")
    for number, row in enumerate(item.rows):
        style = "marked" if number == item.marked else ""
        cells = "".join(f"<td>{show(cell)}</td>" for cell in row)
        parts.append(f'<tr class="{style}">{cells}</tr>')
    return f'<div class="sa-scroll"><table class="{" ".join(classes)}">{"".join(parts)}</table></div>'


def block(item: Block) -> str:
    if isinstance(item, Heading):
        style = "new-page" if item.new_page else ""
        return f'<h{item.level} class="{style}">{_text(item.text)}</h{item.level}>'
    if isinstance(item, Figures):
        images = "".join(
            f'<img style="flex-grow: {aspect(png):.3f}" alt="{escape(alt)}" '
            f'src="data:image/png;base64,{base64.b64encode(png).decode()}">'
            for png, alt in item.images
        )
        return f'<div class="figures" style="width: {item.width:.0%}">{images}</div>'
    if isinstance(item, Table):
        return _table(item)
    return f'<p class="{item.style}">{_text(item.text)}</p>'


def render(document: Document) -> bytes:
    title = escape(document.title)
    banner = f'<p class="alert">{escape(document.banner)}</p>' if document.banner else ""
    lines = [
        "<!doctype html>",
        '<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width">'
        f"<title>{title}</title><style>{CSS}{_PAGE}</style></head><body><h1>{title}</h1>{banner}",
        *map(block, document.blocks),
        f"<footer>{escape(document.footer)}</footer></body></html>\n",
    ]
    return "\n".join(lines).encode()
