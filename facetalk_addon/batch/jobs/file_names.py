"""Check that the jobs' names can be file names on any system."""

import os
import re
import unicodedata
from collections.abc import Sequence

from ...errors import InputError
from ...formats.documents.job_sheet import JobRow
from .ledger import REPORT

LONGEST_BYTES = 240  # With an extension, this fits the 255 that disks allow.
_NOT_ON_WINDOWS = re.compile(
    r'(?i)[<>:"|?*\x00-\x1f]|\A(?:con|prn|aux|nul|conin\$|conout\$|(?:com|lpt)[\d¹²³]) *(?:\.|\Z)'
)


def check_names(rows: Sequence[JobRow], *, are_files: bool = False) -> None:
    """Refuse a bad or repeated name. One that came from a file need not suit other systems."""
    seen: dict[str, JobRow] = {}
    for row in rows:
        if error := _name_error(row.name, are_files):
            raise InputError(f"{row.where}: {error}")
        if (first := seen.setdefault(fold_name(row.name), row)) is not row:
            raise InputError(
                f"{row.where}: the name '{row.name}' is a duplicate of '{first.name}' "
                f"({first.where}). Give each job its own; capitals do not count."
            )


def fold_name(name: str) -> str:
    """Return the form in which the disks of Windows and macOS compare names."""
    return unicodedata.normalize("NFC", name).casefold()


def _name_error(name: str, is_file: bool) -> str:
    """Return what is wrong with a name, or an empty string."""
    if not name:
        return "the job has no name. Give it one, or delete the row."
    if not is_file and re.search(r"[/\\]|\A\.+\Z", name):
        return f"the name '{name}' would lead outside the output folder. Give a plain file name."
    if not is_file and _NOT_ON_WINDOWS.search(name):
        return f'{name!r} is no file name on Windows. Avoid < > : " | ? * and such as CON or NUL.'
    try:
        size = len(os.fsencode(name))
    except UnicodeError:
        return f"this system's locale has no letters for the name {name!a}. Use a UTF-8 locale."
    if size > LONGEST_BYTES:
        return f"the name '{name[:20]}...' is too long for a file. Shorten it."
    if fold_name(name).startswith(".facetalk") or f"{fold_name(name)}.csv" == REPORT:
        return f"the name '{name}' is kept for the batch's own files. Give another."
    return ""
