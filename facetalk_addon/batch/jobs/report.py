"""Each job's outcome, as a CSV for a spreadsheet."""

import csv
import io
from collections.abc import Iterable, Sequence

COLUMNS = ("name", "outcome", "files", "message")


def report(rows: Iterable[Sequence[str]]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows([COLUMNS, *([*map(_as_text, row)] for row in rows)])
    return text.getvalue().encode("utf-8-sig", "backslashreplace")  # Excel needs the mark.


def _as_text(cell: str) -> str:
    """A spreadsheet would run =SUM(A1) as a formula. Some also start a cell at a semicolon."""
    parts = " ".join(cell.replace("\t", " ").splitlines()).split(";")
    return ";".join("'" * p.lstrip(' "').startswith(("=", "+", "-", "@")) + p for p in parts)
