"""Choose the frames of a recording that are worth searching, and compute their features."""

from dataclasses import dataclass

import numpy as np

from ....arrays import Bools, Floats, Ints
from ...utterance import Audio
from ..voice_activity import VoiceActivity, dilate
from . import acoustic_model, cepstra
from .cepstra import WARPS

USUAL_WARP, WARP_COST = 1.05, 2.0
WARP_FRAMES, WARP_REACH = 150, 1000  # The warp is chosen on this many frames, from the middle.
KEPT = 45  # Frames on either side of any speech. Beyond them is silence, unsearched.
NEAR_SPEECH = 20
MEAN_MARGIN = 10
HELD_REACH, HELD_DB = 18, 2.5


@dataclass(frozen=True, eq=False)
class SearchFrames:
    """A recording's frames, less the middles of silences and held notes. `numbers` places each.

    The model knows only talk. It would take a long note for noise, and for the room's own colour.
    """

    numbers: Ints
    features: Floats
    is_speech: Bools  # These three are as in VoiceActivity.
    is_full: Bools
    is_faint: Bools
    is_held: Bools  # It is beside a held note that was left out, and stands for that note.
    is_far: Bools  # It is far from every active frame.

    def __getitem__(self, part: slice) -> "SearchFrames":
        return SearchFrames(*(values[part] for values in vars(self).values()))


def extract_frames(audio: Audio, activity: VoiceActivity) -> SearchFrames:
    """Return the frames to search, at the warp that fits the voice best. Some must be active."""
    numbers = np.flatnonzero(dilate(activity.active, KEPT))
    bands = cepstra.mel_bands(audio.samples, numbers)
    moving = ~_held_frames(bands[:, 0], activity.voiced[numbers])
    is_held = (dilate(~moving, HELD_REACH) & activity.voiced[numbers])[moving]
    numbers, bands = numbers[moving], bands[moving]
    active, is_full = activity.active[numbers], activity.full[numbers]
    counted = dilate(active & ~activity.faint[numbers], MEAN_MARGIN)
    counted = counted if counted.any() else active
    middle = np.flatnonzero(active)[active.sum() // 2]
    near = slice(max(0, middle - WARP_REACH), middle + WARP_REACH)
    spoken = np.flatnonzero(active[near])
    sample = spoken[:: -(-len(spoken) // WARP_FRAMES)]
    model = acoustic_model.load_model()

    def likelihood(warp: int) -> float:
        tried = cepstra.features(bands[near, warp], counted[near], is_full[near])[sample]
        scores = model.scores(tried, model.plain.ravel())
        # A wrong warp can blur a shout into something likely, but not into any one phone.
        merit = 1.5 * scores.max(axis=0) - 0.5 * np.median(scores, axis=0)
        return float(merit.mean()) - WARP_COST * abs(np.log(WARPS[warp] / USUAL_WARP))

    best = max(range(len(WARPS)), key=likelihood)
    features = cepstra.features(bands[:, best], counted, is_full)
    is_far = ~dilate(active, NEAR_SPEECH)
    is_speech, is_faint = activity.speech[numbers], activity.faint[numbers]
    return SearchFrames(numbers, features, is_speech, is_full, is_faint, is_held, is_far)


def _held_frames(bands: Floats, is_voiced: Bools) -> Bools:
    """Flag the middles of held vowels, where broad bands stay level for longer than a vibrato."""
    broad = np.log10(bands.reshape(len(bands), 5, -1).sum(axis=2) + 1e-3) * 10
    broad = np.maximum(broad, broad.max(axis=1, keepdims=True) - 35)
    padded = np.pad(broad, ((HELD_REACH + 1, HELD_REACH), (0, 0)), "edge")
    sums = np.cumsum(padded, axis=0, dtype=float)
    means = (sums[HELD_REACH:] - sums[:-HELD_REACH]) / HELD_REACH
    change = means[HELD_REACH + 1 :] - means[: -HELD_REACH - 1]
    steady = np.sqrt(np.mean(change**2, axis=1)) < HELD_DB
    return ~dilate(~(steady & ~dilate(~is_voiced, HELD_REACH // 2)), HELD_REACH // 2)
