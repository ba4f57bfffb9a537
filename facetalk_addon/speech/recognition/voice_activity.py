"""Voice activity detection: find the frames in which someone may be speaking."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...arrays import Bools, Floats
from ..utterance import RATE, Audio, ProsodyTracks

ROOM_S = 4  # The room's own noise is the quietest moment this near.
VOICED_DB, UNVOICED_DB = 5, 14  # How far above the room's noise speech must be.
FAINTEST_DB = 50  # Below the loudest.
FULL_VOICE_DB = 14
BACKGROUND_DB, FOREGROUND_DB = 10, 8  # How far a background swells, and stays below the voice.
SHORTEST = 4  # Frames. Anything briefer is a click.
JOINED = 8  # Sounds twice this many frames apart are judged as one.
SYLLABLE_DB, SYLLABLES = 7, 3  # A whisper rises and falls this much, this often. A breath does not.
MAINS_HZ = (100, 120, 150, 180)
STEADY_ST, PURITY = 0.1, 0.97  # A beep keeps its pitch, and has all its power there.


@dataclass(frozen=True, eq=False)
class VoiceActivity:
    """Five flags for each frame of a recording."""

    active: Bools  # It stands out from the room.
    speech: Bools  # It is no breath or knock.
    voiced: Bools
    full: Bools  # It is about as loud as the voice gets.
    faint: Bools  # It is no louder than the background, which may be music or a crowd.


def detect_activity(audio: Audio, tracks: ProsodyTracks) -> VoiceActivity:
    level, has_pitch = tracks.loudness, tracks.pitch > 0
    beeps = _beep_frames(audio, tracks.pitch)
    rise = np.where(beeps, 0, level - _noise_floor(level))
    voiced = has_pitch & (rise > VOICED_DB)
    if voiced.sum() < 4 * SHORTEST and has_pitch.mean() > 0.5:  # One long note, and no silence.
        is_hum = np.isclose(np.median(tracks.pitch[has_pitch]), MAINS_HZ, rtol=0.01).any()
        voiced = has_pitch & ~beeps & (not is_hum or _wavers(tracks.pitch[has_pitch]))
    loud = (rise > UNVOICED_DB) & (level > level.max() - FAINTEST_DB)
    active = dilate(~dilate(~(voiced | loud), SHORTEST // 2), SHORTEST // 2)
    voiced &= active
    speech = np.zeros(len(level), bool)
    for run in true_spans(dilate(active, JOINED)):
        speech[run] = voiced[run].sum() >= SHORTEST or _count_syllables(level[run]) >= SYLLABLES
    top = np.percentile(level[voiced], 90) if voiced.any() else 0
    faint = _faint_frames(level)
    full = voiced & (level > top - FULL_VOICE_DB) & ~faint
    speech &= active & dilate(~faint, JOINED)
    return VoiceActivity(active, speech, voiced, full, faint)


def dilate(marked: Bools, reach: int) -> Bools:
    """Return the flags, with each true one spread over `reach` frames on either side."""
    return np.convolve(np.pad(marked, reach), np.ones(2 * reach + 1), "valid") > 0.5


def true_spans(marked: Bools) -> list[slice]:
    edges = np.flatnonzero(np.diff(np.pad(marked, 1).astype(int)))
    return [slice(start, stop) for start, stop in edges.reshape(-1, 2).tolist()]


def _noise_floor(level: Floats) -> Floats:
    """Return the room's level: the quietest moment in reach, on whichever side is the noisier.

    So noise that starts after a cut to digital silence is still only noise.
    """
    steady = np.convolve(np.pad(level, 3, "edge"), np.ones(7) / 7, "valid")[::5]
    reach = ROOM_S * RATE // 5
    edge, audible = np.percentile(steady, 3), steady[steady > -95]
    if len(audible) and np.percentile(audible, 5) < level.max() - 20:
        edge = np.percentile(audible, 5)
    lows = sliding_window_view(np.pad(steady, reach, constant_values=edge), reach + 1).min(axis=1)
    room = np.maximum(lows[:-reach], lows[reach:])
    # A note held for longer than the reach must not pass for the room.
    return np.repeat(np.minimum(room, max(edge, level.max() - 20)), 5)[: len(level)]


def _faint_frames(level: Floats) -> Bools:
    reach = ROOM_S * RATE
    centres = np.arange(0, len(level), RATE)
    around = [np.percentile(level[max(0, c - reach) : c + reach], (12, 97)) for c in centres]
    low, high = (np.interp(np.arange(len(level)), centres, x) for x in np.transpose(around))
    return level < np.minimum(low + BACKGROUND_DB, high - FOREGROUND_DB)


def _wavers(hertz: Floats) -> bool:
    return bool(12 * np.ptp(np.log2(np.percentile(hertz, (15, 85)))) > STEADY_ST)


def _beep_frames(audio: Audio, pitch: Floats) -> Bools:
    """Flag the frames of steady, pure tones, which have a pitch but are no voice."""
    found = np.zeros(len(pitch), bool)
    for run in true_spans(pitch > 0):
        if run.stop - run.start >= 12 and not _wavers(pitch[run]):
            middle, half = (run.start + run.stop) * audio.rate // (2 * RATE), audio.rate // 20
            sound = audio.samples[middle - half : middle + half]
            power = np.abs(np.fft.rfft(sound * np.hanning(len(sound)))) ** 2
            found[run] = np.sort(power)[-5:].sum() > PURITY * power.sum()
    return dilate(found, 3)


def _count_syllables(level: Floats) -> int:
    count, low, high = 0, level[0], None
    for now in np.convolve(np.pad(level, 2, "edge"), np.ones(5) / 5, "valid"):
        if high is None:
            low, high = min(low, now), now if now > low + SYLLABLE_DB else None
            count += high is not None
        elif now < high - SYLLABLE_DB:
            low, high = now, None
        else:
            high = max(high, now)
    return count
