"""Join motion from a file with the sound, the phones and the frame rate of this run."""

from dataclasses import replace

import numpy as np

from ..arrays import Floats
from ..motion.capture import CONTACTS, resample
from ..motion.mouth.viseme_weights import nearest_visemes
from ..motion.performance import Performance
from ..motion.signals import sample_count
from ..script.script import assemble
from ..speech import build
from ..speech.recognition.transcribe import analyse_recording
from ..speech.utterance import RATE, Recording
from .documents.result_json import Result


def with_sound(motion: Performance, recording: Recording | None) -> Performance:
    """It lasts as long as the longer of the two. Past its last sample, a curve holds."""
    if recording is None:
        return motion
    tracks = analyse_recording(recording)[0]
    utterance = build.build_utterance(assemble([]), recording.audio, [], tracks, motion.duration)
    length = sample_count(utterance.duration)
    channels, visemes, shapes = (
        {name: _padded(values, length) for name, values in curves.items()}
        for curves in (motion.channels, motion.visemes, motion.shapes)
    )
    return replace(motion, utterance=utterance, channels=channels, visemes=visemes, shapes=shapes)


def with_motion(acted: Performance, result: Result) -> Performance:
    """The stored curves take the place of those just acted. One that is left out rests."""
    length = len(next(iter(acted.channels.values())))
    channels = {}
    for name in acted.channels:
        values = result.channels.get(name, np.zeros(1))
        is_contact = name in CONTACTS and result.fps != acted.fps
        if result.rate != RATE or is_contact:
            times = np.arange(len(values)) / result.rate
            values = resample(times, values, acted.fps, length, has_contacts=is_contact)
        channels[name] = _padded(values, length)
    utterance = replace(acted.utterance, heard=result.heard)
    visemes = acted.visemes if utterance.phones else nearest_visemes(channels)
    end = max(result.timing.duration, utterance.audio.duration)
    return Performance(utterance, acted.fps, channels, result.events, end, visemes=visemes)


def _padded(values: Floats, length: int) -> Floats:
    return np.pad(values[:length], (0, max(length - len(values), 0)), "edge")
