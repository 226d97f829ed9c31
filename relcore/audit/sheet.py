"""Reads a CSV file in whichever way a spreadsheet saved it, and refuses what is ambiguous."""

import codecs
import csv
import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Context, Decimal
from pathlib import Path

MAX_BYTES = 1_000_000
_HEADER_WITHIN_LINES = 50
_DELIMITERS = ",;\t|"
# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\x1a"))
_MINUS_SIGNS = dict.fromkeys(map(ord, "\u2212\u2010\u2011\u2012\u2013"), "-")
_NUMBER = re.compile(r"[+-]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][+-]?[0-9]{1,3})?")
_COULD_BE_THOUSANDS = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
# A spreadsheet keeps 15 digits; what follows them is binary noise, as in 0.24000000000000002.
_SPREADSHEET_DIGITS = Context(prec=15)


class DataError(ValueError):
    """A data file cannot be read without guessing."""

    def __init__(self, path: Path, line: int | None, cause: str) -> None:
        super().__init__(f"{path}: {cause}" if line is None else f"{path}, line {line}: {cause}")


@dataclass(frozen=True)
class Row:
    """One row, which knows where it came from."""

    path: Path
    line: int
    cells: dict[str, str]
    decimal_marks: dict[str, str]

    def error(self, cause: str) -> DataError:
        return DataError(self.path, self.line, cause)

    def text(self, column: str) -> str:
        return " ".join(self.cells.get(column, "").split())

    def number(self, column: str) -> Decimal:
        typed = self.text(column)
        text = _numeral(typed)
        if not _NUMBER.fullmatch(text):
            cause = f"is {typed[:40]!r}, which is not a plain number" if typed else "is empty"
            raise self.error(f"{column} {cause}; write it like 0.927")
        mark = self.decimal_marks.get(column, ".")
        if mark not in text and _COULD_BE_THOUSANDS.fullmatch(text):
            raise self.error(
                f"{column} {typed!r} is ambiguous: its column's decimal mark is {mark!r}, so "
                "the other mark could separate thousands; use one decimal mark throughout"
            )
        return _SPREADSHEET_DIGITS.create_decimal(text.replace(",", "."))


def read_rows(path: Path, required: Sequence[str], numeric: Sequence[str]) -> list[Row]:
    """Return the rows below the first line that names every ``required`` column.

    Each of the ``numeric`` columns decides, by majority, whether its decimal mark is a point or a comma.
    """
    lines = io.StringIO(_decode(path), newline=None).readlines()
    start, delimiter, header = _find_header(path, lines, required)
    records = []
    for line, cells in _records(path, lines, start + 1, delimiter):
        if any(cells[len(header) :]):
            raise DataError(
                path,
                line,
                f"{len(cells)} cells under {len(header)} columns; quote a cell that holds {delimiter!r}",
            )
        if any(cells):
            records.append((line, dict(zip(header, cells, strict=False))))
    marks = {column: _decimal_mark([cells.get(column, "") for _, cells in records]) for column in numeric}
    return [Row(path, line, cells, marks) for line, cells in records]


def _decimal_mark(column: list[str]) -> str:
    telling = "".join(text for text in map(_numeral, column) if not _COULD_BE_THOUSANDS.fullmatch(text))
    return "," if telling.count(",") > telling.count(".") else "."


def _numeral(text: str) -> str:
    # '0.2400 and ="0.2400" are the two ways to make a spreadsheet keep a number's zeros.
    return re.sub(r"""^'|^="(.*)"$""", r"\1", text).translate(_MINUS_SIGNS)


def _decode(path: Path) -> str:
    try:
        if not path.is_file():
            raise DataError(path, None, "no such file")
        with path.open("rb") as file:
            raw = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise DataError(path, None, f"cannot be read: {error.strerror}") from None
    if len(raw) > MAX_BYTES:
        raise DataError(path, None, f"is larger than the limit of {MAX_BYTES:,} bytes")
    if raw.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise DataError(path, None, "is a workbook; save it as CSV")
    for encoding in _encodings(raw):
        try:
            return raw.decode(encoding).translate(_INVISIBLE)
        except UnicodeDecodeError as error:
            line = raw.count(b"\n", 0, error.start) + 1
    raise DataError(path, line, "is not UTF-8, UTF-16 or Windows-1252 text; save it as UTF-8")


def _encodings(raw: bytes) -> list[str]:
    for mark, encoding in _MARKS:
        if raw.startswith(mark):
            return [encoding]
    if raw.count(0) > len(raw) // 4:
        return ["utf-16-le" if raw[1::2].count(0) > raw[::2].count(0) else "utf-16-be"]
    return ["utf-8", "cp1252"]


def _find_header(path: Path, lines: list[str], required: Sequence[str]) -> tuple[int, str, list[str]]:
    closest, lacking = 0, list(required)
    for index, line in enumerate(lines[:_HEADER_WITHIN_LINES]):
        for delimiter in _DELIMITERS:
            cells = next(csv.reader([line[:10_000]], delimiter=delimiter, skipinitialspace=True), [])
            header = [cell.strip().lower() for cell in cells]
            absent = [name for name in required if name not in header]
            if not absent:
                for name in header:
                    if name and header.count(name) > 1:
                        raise DataError(path, index + 1, f"duplicate column {name!r}")
                return index, delimiter, header
            if len(absent) < len(lacking):
                closest, lacking = index, absent
    raise DataError(path, closest + 1, f"no header with the column(s) {', '.join(lacking)}")


def _records(path: Path, lines: list[str], start: int, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """Yield each record with the number of the line on which it starts."""
    # Padding after a closing quote would trip the strict reader, which is needed to notice an open quote.
    body = (re.sub(rf'" +(?={re.escape(delimiter)}|$)', '"', line) for line in lines[start:])
    reader = csv.reader(body, delimiter=delimiter, skipinitialspace=True, strict=True)
    line = start + 1
    try:
        for cells in reader:
            yield line, [cell.strip() for cell in cells]
            line = start + reader.line_num + 1
    except csv.Error as error:
        raise DataError(path, line, f"is not valid CSV ({error}); check the quotes") from None
