"""Turn a sheet's rows into jobs. Its columns are whatever options `animate` has."""

import argparse
import os
import re
import unicodedata
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from ..errors import InputError, did_you_mean, warn
from ..formats.documents.job_sheet import JobRow
from ..formats.text.fields import parse_number
from .jobs.job import File, Job

Columns = Mapping[str, argparse.Action]  # By name, the option that each column stands for.
# As spreadsheets write them in several languages.
YES = "1 x y yes on true wahr ja vrai oui verdadero vero waar sí si истина".split()
NO = "0 - n no off false falsch nein faux non falso onwaar nee ложь".split()
_MAY_NAME_FILES = ("voice", "style")
_FILE = re.compile(r"(?is)((?:[^=/\\]+=)?(?:piper:)?)(.+?\.onnx|.+\.json)((?:\.json)?(?:#.*)?)")


def jobs_of(
    rows: Sequence[JobRow], columns: Columns, defaults: argparse.Namespace, folder: Path
) -> list[Job]:
    """Return a job for each row. Paths in cells, unlike defaults, are relative to the folder."""
    _warn_of_unknown(rows, columns)
    usual = _resolve_files({name: getattr(defaults, name, None) for name in columns}, Path.cwd())
    return [_job_of(row, columns, usual, folder) for row in rows]


def _job_of(row: JobRow, columns: Columns, usual: dict[str, Any], folder: Path) -> Job:
    try:
        own = {n: _parse_cell(columns[n], cell) for n, cell in row.cells.items() if n in columns}
    except InputError as error:
        return Job(row.name, usual, f"{row.where}: {error}")
    options = usual | ({"script": None} if "text" in own else {}) | _resolve_files(own, folder)
    has_line = options["text"] or options["script"] or options["audio"]
    fault = row.fault or ("" if has_line else "The job has no text, script or audio. Give one.")
    return Job(row.name, options, fault and f"{row.where}: {fault}")


def _parse_cell(action: argparse.Action, cell: str) -> Any:
    """Return the value that a cell gives its column's option."""
    if action.nargs == 0:
        if cell.casefold() not in (*YES, *NO):
            raise InputError(f"{action.dest} is '{cell[:20]}'. Write yes or no.")
        return cell.casefold() in YES
    if isinstance(action, argparse._AppendAction):  # An option that may be repeated.
        parts = map(str.strip, re.split("[;\n]", cell))
        return [_parse_value(action, part) for part in parts if part]
    return _parse_value(action, cell)


def _parse_value(action: argparse.Action, cell: str) -> Any:
    if action.choices:
        if cell.lower() not in action.choices:
            raise InputError(f"{action.dest} is '{cell}'. Choose from {', '.join(action.choices)}.")
        return cell.lower()
    if action.type in (int, float):
        return _parse_number(action, cell)
    try:
        return action.type(cell) if callable(action.type) else cell
    except (argparse.ArgumentTypeError, ValueError) as error:
        raise InputError(f"{action.dest}: {error}.") from None


def _parse_number(action: argparse.Action, cell: str) -> float:
    cell = unicodedata.normalize("NFKC", cell).removeprefix("'")
    if action.type is float:
        return parse_number(cell, action.dest)
    if re.fullmatch(r"[-+]?\d{1,40}", cell):
        return int(cell)
    is_ambiguous = re.search(r"[.,]\d{3}\Z", cell)  # 1.000 may be one or a thousand.
    if is_ambiguous or not (value := parse_number(cell, action.dest)).is_integer():
        raise InputError(f"{action.dest} is '{cell}'. Give a whole number, with no separators.")
    return int(value)


def _resolve_files(options: dict[str, Any], folder: Path) -> dict[str, Any]:
    """Return the options with each path in them as a File, relative to the folder."""
    files = {}
    for name, value in options.items():
        if isinstance(value, Path):
            files[name] = File(_find_file(str(value), folder))
        elif name in _MAY_NAME_FILES and (match := _FILE.fullmatch(value or "")):
            files[name] = File(_find_file(match[2], folder), (match[1], match[3]))
    return options | files


def _find_file(written: str, folder: Path) -> str:
    """Return a file's absolute path, allowing for Windows' backslashes and macOS's accents."""
    plain = written.replace("\\", "/")
    forms = written, plain, unicodedata.normalize("NFD", plain), os.path.expanduser(plain)  # noqa: PTH111
    paths = [str((folder / form).absolute()) for form in forms]
    return next(filter(os.path.exists, paths), paths[0])


def _warn_of_unknown(rows: Sequence[JobRow], columns: Columns) -> None:
    """Warn of each column that is no option. It may hold notes, or it may be misspelt."""
    for name in dict.fromkeys(name for row in rows for name in row.cells if name not in columns):
        hint = did_you_mean(name, list(columns), 0.7)
        warn([f"The column '{name}' is no option, so it is left out.{hint}"])
