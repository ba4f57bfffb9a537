"""Detect a sound file that is missing, empty or cut short. Decoders would quietly read half."""

import os
import re
from collections import Counter
from pathlib import Path
from typing import Any

from ...errors import InputError

_NATIVE = re.compile(rb"fLaC|FORM....AIF|RF64", re.DOTALL)
# A recorder that streams cannot know the length, and writes zero or the largest number.
UNKNOWN_LENGTH = 0x7FFF0000
SLACK_BYTES, SLACK_S = 16, 0.25
HEAD = 4096


def check_file(path: Path, name: str) -> None:
    """Refuse a sound file that is missing, unreadable or empty, or an MP4 that is cut short."""
    try:
        with path.open("rb") as file:
            head, size = file.read(HEAD), file.seek(0, 2)
            if not size:
                raise InputError(f"'{name}' is empty. Record or export it again.")
            if head[4:8] == b"ftyp" and _boxes_end(file, size) > size:
                raise truncated_error(name)
    except FileNotFoundError:
        raise InputError(f"The recording '{path}' does not exist. Check its path.") from None
    except OSError as error:
        reason = error.strerror or "it is no ordinary file"
        raise InputError(f"Cannot read '{path}': {reason}. Give a sound file.") from None


def is_libsndfile_format(path: Path) -> bool:
    """Tell whether only libsndfile need be tried. A WAV or Ogg may hold a codec that it lacks."""
    with path.open("rb") as file:
        return bool(_NATIVE.match(file.read(16)))


def check_header(log: str, name: str) -> None:
    """Refuse a file that is shorter than its header says, going by libsndfile's log of it."""
    for stated, actual in re.findall(r"(?m)^ *(?:data|SSND) *: (\d+) \(should be (\d+)\)", log):
        if int(actual) + SLACK_BYTES < int(stated) < UNKNOWN_LENGTH:
            raise truncated_error(name)
    if re.search(r"(?i)lacks an end-of-stream|without an end-of-stream", log):
        raise truncated_error(name)


def check_length(file: Any, frames: int, name: str) -> None:
    """Refuse a file that gave fewer frames than it states. An MP3's count may be only a guess."""
    if frames + SLACK_S * file.samplerate < file.frames < 2**62 and (
        file.format != "MP3" or _states_length(Path(os.fsdecode(file.name)))
    ):
        raise truncated_error(name)


def hides_its_length(mp3: Path) -> bool:
    """Tell whether an MP3's bit rate varies with no length stated. libsndfile would stop early."""
    if _states_length(mp3):
        return False
    headers = Counter(re.findall(rb"\xff[\xe2\xe3\xf2\xf3\xfa\xfb][\x10-\xef]", mp3.read_bytes()))
    kind = max(headers, key=headers.__getitem__, default=b"")
    rates: Counter[int] = Counter()
    for header, count in headers.items():
        if header[:2] == kind[:2] and header[2] & 0x0C == kind[2] & 0x0C:
            rates[header[2] >> 4] += count
    return max(rates.values(), default=0) < 0.97 * rates.total()


def truncated_error(name: str) -> InputError:
    return InputError(f"'{name}' is cut short or damaged. Copy or export it again.")


def _states_length(mp3: Path) -> bool:
    with mp3.open("rb") as file:
        tag = file.read(10)
        tag_size = sum(byte << 7 * (3 - place) for place, byte in enumerate(tag[6:]))
        file.seek(10 + tag_size if tag.startswith(b"ID3") else 0)
        return bool(re.search(b"Xing|Info", file.read(64)))


def _boxes_end(file: Any, size: int) -> int:
    """Return the byte at which an MP4's last box says that it ends."""
    end = 0
    while end + 8 <= size:
        file.seek(end)
        head = file.read(16)
        length = int.from_bytes(head[:4], "big")
        length = int.from_bytes(head[8:], "big") if length == 1 else length
        if length < 8 or not head[4:8].isalnum():  # It runs to the end, or is a trailer.
            break
        end += length
    return end
