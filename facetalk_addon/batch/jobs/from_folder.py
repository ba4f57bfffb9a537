"""Read a folder of recordings and scripts as the rows of a job sheet."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from pathlib import Path

from ...errors import InputError
from ...formats.documents.job_sheet import JobRow
from ...formats.registry import FORMATS, SOUND_SUFFIXES
from .file_names import fold_name

_USUAL = (".txt", ".ssml", ".xml", ".srt", ".vtt", ".textgrid", ".pho", ".pgo")
_ANY_DATA = (".json", ".csv", ".tsv", ".dat")  # Such a file is seldom a line.
_OTHERS = tuple(s for each in FORMATS for s in each.reads if s not in _USUAL + _ANY_DATA)
# Of several files with one name, a column takes the one whose suffix comes first here.
SUFFIXES_BY_COLUMN = {"audio": SOUND_SUFFIXES, "script": _USUAL + _OTHERS}


def rows_in(folder: Path, is_result: Callable[[Path], bool]) -> list[JobRow]:
    """Return a row for each name in the folder, leaving out an earlier batch's results."""
    try:
        files = sorted(file for file in folder.iterdir() if not file.name.startswith((".", "~$")))
    except OSError as error:
        raise InputError(f"Cannot read '{folder}': {error.strerror}. Choose another.") from None
    groups = defaultdict(list)
    for file in files:
        is_input = any(file.suffix.lower() in suffixes for suffixes in SUFFIXES_BY_COLUMN.values())
        if is_input and not file.is_dir() and not is_result(file):
            groups[fold_name(file.stem)].append(file)
    return [_row(group) for group in groups.values()]


def _row(files: Sequence[Path]) -> JobRow:
    cells = {}
    for column, suffixes in SUFFIXES_BY_COLUMN.items():
        for suffix in reversed(suffixes):
            found = [file.name for file in files if file.suffix.lower() == suffix]
            if len(found) > 1:
                raise InputError(f"'{found[0]}' and '{found[1]}' are duplicate names. Rename one.")
            if found:
                cells[column] = found[0]
    first = next(iter(cells.values()))
    return JobRow(f"'{first}'", Path(first).stem, cells)
