"""A job sheet: a CSV with a row for each job, as spreadsheets save it."""

import csv
import io
import re
import unicodedata
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path

from ...errors import InputError
from ...limits import MOST_TEXT_BYTES
from ..text.decode_text import decode, read_bytes
from ..text.fields import check_count

DELIMITERS = ",;\t|"
MOST_TITLE_LINES = 50
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


@dataclass(frozen=True)
class JobRow:
    """One row of a job sheet, with its filled cells by column. One with a `fault` fails alone."""

    where: str
    name: str
    cells: dict[str, str]
    fault: str = ""


def read_jobs(
    path: Path, known: Collection[str], language: str | None = None, encoding: str | None = None
) -> list[JobRow]:
    data = read_bytes(path)
    if data.startswith(_WORKBOOKS):
        raise InputError(f"'{path}' is a workbook. Save its sheet as CSV UTF-8.")
    text = decode(data, path, language, encoding)
    try:
        return parse_jobs(text, known)
    except InputError as error:
        raise InputError(f"'{path}': {error}") from None


def parse_jobs(text: str, known: Collection[str]) -> list[JobRow]:
    """Split a sheet into rows. The `known` columns, such as `start_frame`, identify its header."""
    check_count(text.count("\n"), "lines")
    csv.field_size_limit(MOST_TEXT_BYTES)
    lines = io.StringIO(text, newline="").readlines()
    first, delimiter, columns = _header(lines, {"name", *known})
    if twice := [name for name in ("name", *known) if columns.count(name) > 1]:
        raise InputError(f"Line {first}: two columns are named '{twice[0]}'. Rename one.")
    records = _records(lines[first:], delimiter, first)
    return [_row(at, columns, cells) for at, cells in records if _columns(cells) != columns]


def _header(lines: Sequence[str], known: set[str]) -> tuple[int, str, list[str]]:
    """Return the line number, delimiter and columns of the line that is most like a header."""
    found = []
    for number, line in enumerate(islice(lines, MOST_TITLE_LINES), 1):
        for delimiter in DELIMITERS:
            with suppress(csv.Error):
                cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
                if "name" in (columns := _columns(cells)):
                    found.append((number, delimiter, columns))
    if not found:
        raise InputError("It has no column 'name'. Start it with a header such as name,text.")
    return max(found, key=lambda header: len(known.intersection(header[2])))


def _columns(cells: Sequence[str]) -> list[str]:
    plain = (unicodedata.normalize("NFKC", cell).casefold() for cell in cells)
    names = ["_".join(re.findall(r"[^\W_]+", cell)) for cell in plain]
    while names and not names[-1]:
        names.pop()
    return names


def _records(lines: list[str], delimiter: str, before: int) -> Iterator[tuple[int, list[str]]]:
    """Yield the line number and the cells of each row that is not empty."""
    reader = csv.reader([*lines, "\n"], delimiter=delimiter, skipinitialspace=True)
    start = 0
    for cells in reader:
        if reader.line_num > start + 1:
            _check_quotes(lines[start : reader.line_num], delimiter, before + start + 1)
        if any(cells := [cell.strip() for cell in cells]):
            yield before + start + 1, cells
        start = reader.line_num


def _check_quotes(lines: list[str], delimiter: str, number: int) -> None:
    """Refuse a row of several lines if a quote was left open and swallowed the rows after it."""
    tidy = [re.sub(rf'" +(?=[{delimiter}\n]|$)', '"', line) for line in lines]
    try:
        list(csv.reader(tidy, delimiter=delimiter, skipinitialspace=True, strict=True))
    except csv.Error:
        raise InputError(
            f'Line {number}: a quote is not closed. Close it, and write one inside a cell as "".'
        ) from None


def _row(number: int, columns: list[str], cells: list[str]) -> JobRow:
    filled = {column: cell for column, cell in zip(columns, cells, strict=False) if column and cell}
    row = JobRow(f"Line {number}", filled.pop("name", ""), filled)
    fault = "The row has more cells than the header. Put quotes around its text."
    return replace(row, fault=fault) if any(cells[len(columns) :]) else row
