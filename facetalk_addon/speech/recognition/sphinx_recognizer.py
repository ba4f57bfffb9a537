"""Recognize English words with PocketSphinx."""

import json
import marshal
import re
from collections.abc import Generator, Iterator
from contextlib import closing
from pathlib import Path

import numpy as np

from ...runtime.child_process import stream_script
from ...runtime.progress import Progress
from ..utterance import Audio
from .recognizer import Recognizer, Transcript
from .sphinx import acoustic_model
from .sphinx.cepstra import CEPSTRA
from .sphinx.search_frames import SearchFrames
from .voice_activity import dilate, true_spans

LONGEST_PIECE = 1500  # Frames. The recognizer slows down on long ones.
POSITIVE_ENERGY = 100  # It takes frames of negative energy for digital silence.


class SphinxRecognizer(Recognizer):
    def can_recognize(self, language: str | None) -> bool:
        return (language or "en").partition("-")[0] == "en"

    def recognize(
        self, audio: Audio, frames: SearchFrames, language: str | None, progress: Progress
    ) -> Transcript:
        pieces, words = list(_pieces(frames)), []
        progress(0, "Listening")
        with closing(_decode([_cepstra(frames[piece]) for piece in pieces])) as replies:
            for piece, reply in zip(pieces, replies, strict=True):
                for word, first, last in json.loads(reply):
                    if word[0] not in "<[+(" and frames.is_speech[piece][first : last + 1].any():
                        words.append(re.sub(r"\(\d+\)$", "", word))
                progress(piece.stop / len(frames.numbers), "Listening")
        return Transcript(" ".join(words), "en")


def _cepstra(frames: SearchFrames) -> bytes:
    cepstra = frames.features[:, :CEPSTRA].copy()
    cepstra[:, 0] += POSITIVE_ENERGY
    return cepstra.tobytes()


def _decode(pieces: list[bytes]) -> Generator[bytes, None, None]:
    """Yield for each piece a line of JSON: its words, each with its first and last frame."""
    model, script = acoustic_model.model_folder(), Path(__file__).parent / "sphinx/decoder_child.py"
    request = marshal.dumps((str(model.parents[2]), pieces))
    # It starts in the model's folder, as on Windows it cannot open a path that is not ASCII.
    return stream_script(script, request, "The recognizer failed. Give a transcript.", cwd=model)


def _pieces(frames: SearchFrames) -> Iterator[slice]:
    """Split the frames at long silences, and long pieces again where the voice is weakest."""
    for run in true_spans(dilate(~frames.is_far, 10)):
        start = run.start
        while run.stop - start > LONGEST_PIECE:
            later = frames.is_full[start + LONGEST_PIECE // 3 : start + LONGEST_PIECE - 100]
            calm = np.convolve(later, np.hanning(61), "valid").argmin() + 30
            yield slice(start, start := start + LONGEST_PIECE // 3 + int(calm))
        yield slice(start, run.stop)
