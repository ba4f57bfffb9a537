"""The Utterance: sound, with timed words, phones, marks and prosody, whatever made it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import pairwise

from ..arrays import Floats, Ints
from ..script.script import Ending, Mark, Word

RATE = 100  # Samples a second, in every track and channel.
RECOGNITION_HZ = 16000  # The sample rate that recordings are analysed at.
USUAL_TILT_DB = -16.0  # That of ordinary talk, measured over several sets of recordings.
SETTLING_S = 0.6  # How long the face takes to come to rest after the last thing that it does.


@dataclass(frozen=True, eq=False)
class Audio:
    samples: Ints  # Mono, 16 bits.
    rate: int

    @property
    def duration(self) -> float:
        return len(self.samples) / self.rate

    def at_rate(self, rate: int) -> "Audio":
        if rate == self.rate:
            return self
        import soxr

        return Audio(soxr.resample(self.samples, self.rate, rate), rate)


@dataclass(frozen=True, eq=False)
class Recording:
    audio: Audio  # At its own rate and level.
    clear: Audio  # At RECOGNITION_HZ, and turned up or down to a full level.


@dataclass(frozen=True, eq=False)
class ProsodyTracks:
    """Pitch, loudness and spectral tilt, each with RATE samples a second."""

    pitch: Floats  # Hertz; zero where unvoiced.
    loudness: Floats  # Decibels below full scale.
    tilt: Floats  # Decibels of a voiced frame's upper band against its lower: high in a shout.


@dataclass(frozen=True)
class Phone:
    """One speech sound, timed in seconds. A stop begins where its closure begins."""

    ipa: str
    start: float
    end: float
    stress: int = 0  # 2 primary, 1 secondary.

    def moved(self, seconds: float) -> "Phone":
        return Phone(self.ipa, self.start + seconds, self.end + seconds, self.stress)


@dataclass(frozen=True)
class TimedWord:
    word: Word
    phones: tuple[Phone, ...]

    @property
    def start(self) -> float:
        return self.phones[0].start

    @property
    def end(self) -> float:
        return self.phones[-1].end


@dataclass(frozen=True)
class TimedPhrase:
    words: tuple[TimedWord, ...]
    ending: Ending

    @property
    def start(self) -> float:
        return self.words[0].start

    @property
    def end(self) -> float:
        return self.words[-1].end


@dataclass(frozen=True)
class TimedMark:
    mark: Mark
    start: float
    end: float

    @property
    def middle(self) -> float:
        return (self.start + self.end) / 2


@dataclass(frozen=True)
class Accent:
    """The stressed vowel of a word that stands out in its phrase."""

    start: float
    end: float
    emphasis: float = 0.0
    tonal: bool = False  # Its pitch is a lexical tone, which says little of the speaker's intent.


@dataclass(frozen=True)
class Pause:
    """The gap that comes `after` one phrase and `before` the next."""

    start: float
    end: float
    after: TimedPhrase
    before: TimedPhrase


@dataclass(frozen=True, eq=False)
class Utterance:
    audio: Audio
    phrases: tuple[TimedPhrase, ...]
    marks: tuple[TimedMark, ...]
    accents: tuple[Accent, ...]
    pitch: Floats  # These three are as in ProsodyTracks.
    loudness: Floats
    tilt: Floats
    heard: str | None = None  # The words that were recognized, if no transcript gave them.
    # Where no transcript gave the phones: for each IPA letter, its probability over time.
    posteriors: Mapping[str, Floats] = field(default_factory=dict)
    lasts: float = 0.0  # The least duration in seconds, for motion that outlasts the sound.

    @property
    def words(self) -> list[TimedWord]:
        return [word for phrase in self.phrases for word in phrase.words]

    @property
    def phones(self) -> list[Phone]:
        return [phone for word in self.words for phone in word.phones]

    @property
    def pauses(self) -> list[Pause]:
        return [Pause(a.end, b.start, a, b) for a, b in pairwise(self.phrases)]

    @property
    def duration(self) -> float:
        """The seconds until the sound has ended and the face has settled."""
        spoken = self.phrases[-1].end + SETTLING_S if self.phrases else 0
        return max(self.audio.duration, spoken, self.lasts)
