"""Join motion from a file with the sound, the phones and the frame rate of this run."""

from dataclasses import replace

import numpy as np

from ..arrays import Floats
from ..motion.capture import CONTACTS, resample
from ..motion.mouth.viseme_weights import nearest_visemes
from ..motion.performance import Performance
from ..motion.signals import sample_count
from ..speech.utterance import RATE, Utterance
from .documents.result_json import Result


def play_over(motion: Performance, utterance: Utterance) -> Performance:
    """Return captured motion with this sound. Past its last sample, each curve holds."""
    if utterance is motion.utterance:
        return motion
    length = sample_count(utterance.duration)
    channels, visemes, shapes = (
        {name: _fit_length(values, length) for name, values in curves.items()}
        for curves in (motion.channels, motion.visemes, motion.shapes)
    )
    return replace(motion, utterance=utterance, channels=channels, visemes=visemes, shapes=shapes)


def use_stored_curves(acted: Performance, result: Result) -> Performance:
    """Replace the acted channels with a JSON result's. One that the result lacks is at rest."""
    length = len(next(iter(acted.channels.values())))
    channels = {}
    for name in acted.channels:
        values = result.channels.get(name, np.zeros(1))
        is_contact = name in CONTACTS and result.fps != acted.fps
        if result.rate != RATE or is_contact:
            times = np.arange(len(values)) / result.rate
            values = resample(times, values, acted.fps, length, has_contacts=is_contact)
        channels[name] = _fit_length(values, length)
    utterance = replace(acted.utterance, heard=result.heard)
    visemes = acted.visemes if utterance.phones else nearest_visemes(channels)
    end = max(result.timing.duration, utterance.audio.duration)
    return Performance(utterance, acted.fps, channels, result.events, end, visemes=visemes)


def _fit_length(values: Floats, length: int) -> Floats:
    return np.pad(values[:length], (0, max(length - len(values), 0)), "edge")
