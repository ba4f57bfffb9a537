"""Write output files so that they appear whole and together, or not at all."""

import uuid
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from ..errors import InputError


@contextmanager
def stage_files(paths: Sequence[Path], name: str = "") -> Iterator[list[Path]]:
    """Yield a draft file beside each path, and rename the drafts onto the paths on success.

    The drafts are made at once, so that an unwritable path stops the work early. A draft has its
    path's extension, unless a `name` is given, with {} for what makes it unique.
    """
    drafts: list[Path] = []
    try:
        for path in paths:
            drafts.append(_create_draft(path, name))
        yield drafts
        for draft, path in zip(drafts, paths, strict=True):
            draft.replace(path)
    except OSError as error:
        names = ", ".join(f"'{path}'" for path in paths)
        remedy = "Check the disk's space, and that no program holds the file."
        raise InputError(f"Cannot write {names}: {error.strerror}. {remedy}") from error
    finally:
        for draft in drafts:
            draft.unlink(missing_ok=True)


def is_same_file(one: Path, other: Path) -> bool:
    """Tell whether two paths lead to one file, as TAKE.WAV and take.wav do on some disks."""
    return one.exists() and other.exists() and one.samefile(other)


def _create_draft(path: Path, name: str) -> Path:
    try:
        if path.is_dir():
            raise InputError(f"Cannot write '{path}': it is a folder. Give a file's name.")
        if not path.parent.is_dir():
            raise InputError(f"Cannot write '{path}': its folder does not exist. Create it first.")
        if path.exists():
            path.open("ab").close()  # Renaming onto a read-only file would succeed.
        unique = uuid.uuid4().hex[:8]
        name = name.format(unique) or f".facetalk-{unique}{path.suffix.lower()}"
        draft = path.absolute().with_name(name)
        draft.touch()
    except OSError as error:
        raise InputError(
            f"Cannot write '{path}': {error.strerror}. Choose another place."
        ) from None
    return draft
