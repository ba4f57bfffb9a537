"""What FaceTalk asks of a voice engine. `catalog.ENGINES` lists the engines.

The panel reads every engine when the add-on is enabled, so import numpy only inside `say`.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Protocol, TypeVar

from ...errors import InputError
from ...runtime.progress import Progress

if TYPE_CHECKING:
    from ..runs import Run, SpokenRun


@dataclass(frozen=True)
class Voice:
    id: str  # What `voice=` and `--voice` take: the engine's name, a colon and the voice's own.
    language: str
    name: str


@dataclass(frozen=True)
class Download:
    """A voice that can be downloaded, or that has been and so has `files`."""

    id: str
    language: str
    megabytes: int = 0
    licence: str = ""  # Of the recordings that it was trained on, as its model card gives it.
    files: tuple[Path, ...] = ()

    @property
    def name(self) -> str:
        return self.id.partition(":")[2]

    def __str__(self) -> str:
        return f"{self.megabytes} MB, licence: {self.licence or 'see its model card'}"


@dataclass(frozen=True)
class MenuItem:
    """An entry of the panel's Voice menu. Users' files hold `number` and `name_property`."""

    id: str  # A voice's id, or an engine's name.
    label: str
    description: str
    number: int
    name_property: str = ""  # For an engine: the text field that names one of its voices.
    name_help: str = ""


V = TypeVar("V", bound=Voice)


class VoiceEngine(Protocol[V]):
    """A kind of synthetic voice. Subclass it, and give at least the members with no default."""

    name: str
    menu: Sequence[MenuItem]
    offers: Sequence[Download] = ()  # The downloads to suggest, without going online.

    def voices(self) -> Sequence[V]:
        """Return the voices that are ready to speak, the preferred ones first."""

    def say(self, voice: V, runs: Sequence["Run"]) -> Iterable["SpokenRun"]:
        """Return each run's sound and phones. With no phone times, use `say_and_align`."""

    def find(self, name: str) -> V:
        """Return the voice with this name, or raise an InputError."""
        for voice in self.voices():
            if voice.name.lower() == name.lower():
                return voice
        raise InputError(f"Unknown voice '{self.name}:{name}'. `facetalk voices` lists them all.")

    def claims(self, voice: str) -> bool:
        """Return whether an id that names no engine, such as a file's path, is one of ours."""
        return False

    def explain_missing(self, language: str) -> str:
        """Return the message for a user who has no voice of this engine for the language."""
        return (
            f"No neural voice for '{language}' is installed. "
            f"Download one, as with `facetalk voices --download {language}`."
        )

    def downloaded(self) -> Sequence[Download]:
        """Return the voices in the model store, quickly. They speak when no voice is chosen."""
        return ()

    def list_online(self) -> Sequence[Download]:
        """Return every voice that can be downloaded. This may go online."""
        return self.offers

    def download(self, name: str, progress: Progress) -> str:
        """Install the voice with this name or language in the model store, and return its id."""
        raise InputError(f"The {self.name} voices cannot be downloaded.")
