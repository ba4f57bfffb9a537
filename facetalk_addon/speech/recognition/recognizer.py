"""What FaceTalk asks of a speech recognizer. `transcribe.RECOGNIZERS` lists the recognizers."""

from dataclasses import dataclass
from typing import Protocol

from ...runtime.progress import Progress
from ..utterance import Audio
from .sphinx.search_frames import SearchFrames


@dataclass(frozen=True)
class Transcript:
    text: str  # Its words are timed by the aligner, and punctuated by the pauses between them.
    language: str


class Recognizer(Protocol):
    def can_recognize(self, language: str | None) -> bool:
        """Return whether its model is installed and knows the language. None means unknown."""

    def recognize(
        self, audio: Audio, frames: SearchFrames, language: str | None, progress: Progress
    ) -> Transcript:
        """Return the words of a recording at RECOGNITION_HZ. `frames` tell where it has speech."""
