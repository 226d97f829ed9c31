"""Keeps text from data inert in the files and terminals that we write to."""

import csv
import html
import io
import re
from collections.abc import Iterable, Sequence
from typing import Any

_PLAIN_NUMBER = re.compile(r"[+-]?\d+\.?\d*(e[+-]?\d+)?")
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
# Inline markup, then the places where a bare address would turn into a link.
_MARKDOWN = re.compile(r"[\\`*_\[\]()|~$!{}@#]|:(?=//)|(?<=www)\.", re.IGNORECASE)


def printable(text: str) -> str:
    """Replace control characters, which could move a cursor or break a row, by spaces."""
    return _CONTROL.sub(" ", text)


def html_text(text: str) -> str:
    """Escape text for an HTML element or attribute."""
    return html.escape(printable(text))


def markdown_text(text: str) -> str:
    """Escape text for a cell of a Markdown table."""
    return html.escape(_MARKDOWN.sub(r"\\\g<0>", printable(text)), quote=False)


def csv_text(header: Sequence[str], rows: Iterable[Iterable[Any]]) -> str:
    """Return CSV in which no cell is a spreadsheet formula."""
    buffer = io.StringIO()
    csv.writer(buffer, lineterminator="\n").writerows(map(_csv_cell, row) for row in (header, *rows))
    return buffer.getvalue()


def _csv_cell(value: Any) -> Any:
    if not isinstance(value, str):
        return "" if value is None or value != value else value
    text = printable(value)
    # A spreadsheet set to semicolons would start a new cell inside this one.
    text = re.sub(r";(?=\s*[=+@]|-)", "; '", text)
    is_formula = text.lstrip().startswith(("=", "+", "-", "@")) and not _PLAIN_NUMBER.fullmatch(text)
    return f"'{text}" if is_formula else text
