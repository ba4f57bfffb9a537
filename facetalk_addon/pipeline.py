"""The whole flow, in three calls: `read_source`, `speech_of` and `act`. It needs no Blender."""

from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path

from . import cast, make_utterance
from .formats import replay
from .formats.documents.result_json import Result
from .formats.registry import ReadOptions
from .motion.animate_face import animate_face
from .motion.conversation import Conversation
from .motion.performance import Performance
from .runtime.progress import Progress, no_progress
from .script.idle import is_idle
from .settings import Settings, check_fps, check_limits, style_of
from .sources import Source, read_source
from .speech.imported.labels import Timing
from .speech.retime_words import retime_words
from .speech.utterance import Recording, Utterance


@dataclass(frozen=True, eq=False)
class Speech:
    """All that acting a line needs. With it, no voice, aligner or file is needed again."""

    utterance: Utterance
    recording: Path | None = None
    speakers: tuple[str, ...] = ()  # The people of a dialogue.
    is_idle: bool = False
    mouth_cues: tuple[tuple[float, str], ...] = ()  # The drawn mouths that a file gave.
    motion: Performance | Result | None = None  # The curves that a file gave, to play as they are.


def perform(
    text: str = "",
    settings: Settings | None = None,
    *,
    audio: str | PathLike[str] | Recording | None = None,
    fps: float = 24,
    progress: Progress = no_progress,
) -> Performance:
    """Say and act a script, or act a recording whose transcript it is.

    The text may also be what `read_script` returns: subtitles, or another tool's timing or motion.
    """
    settings = settings or Settings()
    source = read_source(text, audio)
    speech = speech_of(source, settings, fps, progress)
    progress(0.9, "Acting")
    return act(speech, settings, fps)


def speech_of(
    source: Source, settings: Settings, fps: float = 24, progress: Progress = no_progress
) -> Speech:
    """Return a source's sound and timed phones. This is the slow call: it speaks or aligns."""
    check_fps(fps)
    check_limits(settings)
    style_of(settings)  # An unknown style is refused before the long work.
    language = make_utterance.choose_language(settings, is_spoken=source.audio is None)
    path = source.audio.absolute() if isinstance(source.audio, Path) else None
    content = source.parse(ReadOptions(fps, language, settings.speaker))
    if isinstance(content, Performance):
        return Speech(make_utterance.from_motion(content, source), path, motion=content)
    if content is None and is_idle(source.text):
        return Speech(make_utterance.from_idle_mark(source), is_idle=True)
    timing = content.timing if isinstance(content, Result) else content
    if timing:
        timed = make_utterance.from_timing(timing, source, settings, language, progress)
    else:
        timed = make_utterance.from_script(source, settings, language, progress)
    corrected = retime_words(timed, settings.corrections)
    cues = timing.mouths if isinstance(timing, Timing) and corrected is timed else ()
    motion = content if isinstance(content, Result) and content.channels else None
    return Speech(corrected, path, source.speakers(settings), mouth_cues=tuple(cues), motion=motion)


def act(speech: Speech, settings: Settings, fps: float = 24) -> Performance:
    """Return the face's motion for some speech. This is quick, and depends on nothing else."""
    if isinstance(speech.motion, Performance):
        performance = replay.play_over(speech.motion, speech.utterance)
    elif speech.speakers:
        performance = cast.act_dialogue(speech.utterance, speech.speakers, settings, fps)
    else:
        alone = Conversation("", speech.utterance, (), {}) if speech.is_idle else None
        performance = animate_face(speech.utterance, settings, fps, alone)
    if isinstance(speech.motion, Result):
        performance = replay.use_stored_curves(performance, speech.motion)
    return replace(performance, source=speech.recording, cues=speech.mouth_cues)
