"""A sheet's rows as jobs. Its columns are whatever options `animate` has."""

import argparse
import difflib
import os
import re
import unicodedata
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from ..errors import FaceTalkWarning, InputError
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
    """Paths in cells are relative to the folder, and those in the defaults are as typed."""
    _warn_of_unknown(rows, columns)
    given = {name: getattr(defaults, name, None) for name in columns}
    usual = {name: _resolve_files(name, value, Path.cwd()) for name, value in given.items()}
    return [_job_of(row, columns, usual, folder) for row in rows]


def _job_of(row: JobRow, columns: Columns, usual: dict[str, Any], folder: Path) -> Job:
    own = {name: cell for name, cell in row.cells.items() if name in columns}
    try:
        values = {
            name: _resolve_files(name, _parse_cell(columns[name], c), folder)
            for name, c in own.items()
        }
    except InputError as error:
        return Job(row.name, usual, f"{row.where}: {error}")
    options = usual | ({"script": None} if "text" in own else {}) | values
    is_empty = not (options["text"] or options["script"] or options["audio"])
    fault = row.fault or "The job has no text, script or audio. Give one." * is_empty
    return Job(row.name, options, fault and f"{row.where}: {fault}")


def _parse_cell(action: argparse.Action, cell: str) -> Any:
    if action.nargs == 0:
        if cell.casefold() not in (*YES, *NO):
            raise InputError(f"{action.dest} is '{cell[:20]}'. Write yes or no.")
        return cell.casefold() in YES
    if isinstance(action, argparse._AppendAction):  # An option that may be repeated.
        return [
            _parse_value(action, part.strip()) for part in re.split("[;\n]", cell) if part.strip()
        ]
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
    # 1.000 may be one or a thousand.
    if (
        re.search(r"[.,]\d{3}\Z", cell)
        or not (value := parse_number(cell, action.dest)).is_integer()
    ):
        raise InputError(f"{action.dest} is '{cell}'. Give a whole number, with no separators.")
    return int(value)


def _resolve_files(name: str, value: Any, folder: Path) -> Any:
    if isinstance(value, list | tuple):
        return type(value)(_resolve_files(name, each, folder) for each in value)
    if isinstance(value, Path):
        return File(_find_file(str(value), folder))
    if name in _MAY_NAME_FILES and isinstance(value, str) and (match := _FILE.fullmatch(value)):
        return File(_find_file(match[2], folder), (match[1], match[3]))
    return value


def _find_file(written: str, folder: Path) -> str:
    """A sheet from Windows has backslashes; and names on macOS may have their accents apart."""
    plain = written.replace("\\", "/")
    ways = (written, plain, unicodedata.normalize("NFD", plain), os.path.expanduser(plain))  # noqa: PTH111
    paths = [str((folder / way).absolute()) for way in ways]
    return next(filter(os.path.exists, paths), paths[0])


def _warn_of_unknown(rows: Sequence[JobRow], columns: Columns) -> None:
    """A sheet may have columns of its own, for notes. But one may also be misspelt."""
    for name in dict.fromkeys(name for row in rows for name in row.cells if name not in columns):
        near = difflib.get_close_matches(name, columns, 1, 0.7)
        hint = f" Did you mean '{near[0]}'?" if near else ""
        message = f"The column '{name}' is no option, so it is left out.{hint}"
        warnings.warn(message, FaceTalkWarning, stacklevel=1)
