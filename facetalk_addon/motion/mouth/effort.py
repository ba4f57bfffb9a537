"""Articulatory effort: a mouth opens wider where the voice is higher and louder."""

from collections.abc import Sequence

import numpy as np

from ...arrays import Bools, Floats
from ...speech.phonetics.ipa import Consonant, Vowel
from ...speech.utterance import RATE, Utterance
from ..signals import samples_in_spans, smooth
from .segments import Segment

WEIGHTS = (0.8, 1.0, 1.22)  # For the clip's lowest, usual and highest values.
PERCENTILES = (5, 50, 95)
WINDOW_S = 20  # "Usual" is judged over this much of a long clip.
STRESS = (0.88, 1.0, 1.06)  # For unstressed, secondary and primary vowels.
OVERALL = (0.8, 1.0, 1.32)  # For a murmur, talk and a shout, which the weights above make alike.


def efforts(run: Sequence[Segment], utterance: Utterance, agitation: Floats) -> Floats:
    """Return a factor on each segment's shape, from its pitch, loudness, stress and agitation."""
    voiced = utterance.pitch > 0
    pitch = _mean_in(run, _weights(utterance.pitch, voiced))
    loudness = _mean_in(run, _weights(utterance.loudness, voiced))
    is_vowel = np.array([isinstance(segment.part, Vowel) for segment in run])
    by_pitch = [
        isinstance(s.part, Consonant) and s.part.manner in ("stop", "fricative") for s in run
    ]
    stress = np.take(STRESS, [segment.stress for segment in run])
    local = np.where(is_vowel, stress * (pitch + loudness) / 2, np.where(by_pitch, pitch, 1))
    return local * _mean_in(run, np.interp(agitation, (-1, 0, 1), OVERALL))


def loudness_envelope(utterance: Utterance) -> Floats:
    """Return the smoothed loudness, from 0 in silence to 1 in the loudest speech."""
    level = 10 ** (utterance.loudness / 40)
    level = smooth(level, 0.12)
    spoken = level[utterance.pitch > 0]
    return np.clip(level / np.percentile(spoken if len(spoken) else level, 95), 0, 1)


def _weights(track: Floats, valid: Bools) -> Floats:
    """Map a track to WEIGHTS by how it compares with the speech around it, bridging its gaps."""
    at = np.flatnonzero(valid)
    if len(at) < 5:
        return np.ones(len(track))
    values, reach = track[at], WINDOW_S * RATE // 4  # Half of a window's frames are voiced.
    centres = np.arange(0, len(at), reach // 2)
    levels = [np.percentile(values[max(0, c - reach) : c + reach], PERCENTILES) for c in centres]
    low, usual, high = (np.interp(np.arange(len(at)), centres, x) for x in np.transpose(levels))
    scale = np.where(values < usual, usual - low, high - usual) + 1e-6
    weights = np.interp((values - usual) / scale, (-1, 0, 1), WEIGHTS)
    return np.interp(np.arange(len(track)), at, weights)


def _mean_in(run: Sequence[Segment], track: Floats) -> Floats:
    """Return the track's mean over each segment, or 1 for a segment with no sample in it."""
    start, end = np.array([(segment.start, segment.end) for segment in run]).T
    samples, owner = samples_in_spans(start, end, len(track))
    counts = np.bincount(owner, minlength=len(run))
    return np.where(counts, np.bincount(owner, track[samples], len(run)) / np.maximum(counts, 1), 1)
