"""Recognize English words with PocketSphinx."""

import contextlib
import re
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from . import acoustics
from .activity import runs, widened
from .cepstra import CEPSTRA
from .features import Frames

FILES = {"hmm": "en-us", "lm": "en-us.lm.bin", "dict": "cmudict-en-us.dict"}
PRUNING = {"maxhmmpf": 4000, "maxwpf": 10}  # Twice as fast as its defaults, and about as right.
LONGEST_PIECE = 1500  # Frames. The recognizer slows down on long ones.
POSITIVE_ENERGY = 100  # It takes frames of negative energy for digital silence.


def recognize(frames: Frames, progress: Callable[[float], object]) -> list[str]:
    decoder, words = _decoder(), []
    for piece in _pieces(frames):
        progress(piece.start / len(frames.numbers))
        own = frames[piece]
        cepstra = own.features[:, :CEPSTRA].copy()
        cepstra[:, 0] += POSITIVE_ENERGY
        decoder.start_utt()
        decoder.process_cep(cepstra.tobytes(), full_utt=True)
        decoder.end_utt()
        for found in decoder.seg() or ():
            is_word = found.word[0] not in "<[+("
            if is_word and own.is_speech[found.start_frame : found.end_frame + 1].any():
                words.append(re.sub(r"\(\d+\)$", "", found.word))
    return words


def _decoder() -> Any:
    from pocketsphinx import Decoder

    # On Windows it cannot open a path that is not ASCII, as many users' folders are.
    with contextlib.chdir(acoustics.folder()):
        return Decoder(loglevel="FATAL", **FILES, **PRUNING)


def _pieces(frames: Frames) -> Iterator[slice]:
    """Cut at the long silences; and a piece that is still too long, where the voice is weakest."""
    for run in runs(widened(~frames.is_far, 10)):
        start = run.start
        while run.stop - start > LONGEST_PIECE:
            later = frames.is_full[start + LONGEST_PIECE // 3 : start + LONGEST_PIECE - 100]
            calm = np.convolve(later, np.hanning(61), "valid").argmin() + 30
            yield slice(start, start := start + LONGEST_PIECE // 3 + int(calm))
        yield slice(start, run.stop)
