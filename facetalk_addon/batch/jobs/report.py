"""Format each job's outcome as a CSV for a spreadsheet."""

import csv
import io
import re
from collections.abc import Iterable, Sequence

COLUMNS = ("name", "outcome", "files", "message")


def format_report(rows: Iterable[Sequence[str]]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows([COLUMNS, *([*map(_escape_formulas, row)] for row in rows)])
    return text.getvalue().encode("utf-8-sig", "backslashreplace")  # Excel needs the BOM.


def _escape_formulas(cell: str) -> str:
    """Quote what a spreadsheet would run as a formula. Some also start a cell at a semicolon."""
    parts = " ".join(cell.replace("\t", " ").splitlines()).split(";")
    return ";".join(f"'{part}" if re.match(r'[ "]*[-=+@]', part) else part for part in parts)
