"""Make the contacts that blending misses: shut lips, lip on teeth, closed teeth, a shown tongue.

Each contact is given a whole frame, so that it survives at the scene's frame rate.
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from ...speech.phonetics.ipa import Consonant, Vowel
from ..channels import JAW, SEAL, TONGUE_OUT, TONGUE_UP, TUCK
from ..performance import Channels, Gesture
from ..signals import around_frame, max_envelope
from .segments import Segment
from .visemes import DENTAL_JAW, LABIODENTAL_JAW, LATERAL_JAW, SIBILANT_JAW

# Seconds to make each contact, and to leave it. Lips part faster than they meet.
RAMPS_S = {
    SEAL: (0.085, 0.06),
    TUCK: (0.085, 0.07),
    TONGUE_OUT: (0.09, 0.08),
    TONGUE_UP: (0.09, 0.08),
    "teeth": (0.07, 0.07),
}
QUICKEST_S = 0.045
RELEASE_S = 0.04  # The lips begin to part this long before the burst is heard.
LONG_TONGUE_S = 0.11  # A /t d n/ any shorter shows no tongue.


def apply_contacts(channels: Channels, sounds: Sequence[Segment], fps: float) -> Channels:
    """Return the curves for the contacts in these sounds, and the jaw as they change it."""
    length = len(channels[JAW])
    made = list(_gestures(_assign_frames(sounds, fps), fps))
    near = {kind: max_envelope([g for g in made if g.kind == kind], length) for kind in RAMPS_S}

    jaw = channels[JAW]
    jaw = jaw + near[TONGUE_UP] * np.maximum(LATERAL_JAW - jaw, 0) * 0.7
    jaw = jaw + near["teeth"] * np.minimum(SIBILANT_JAW - jaw, 0)
    jaw = jaw + near[TONGUE_OUT] * (DENTAL_JAW - jaw)
    jaw = jaw + near[SEAL] * np.minimum(LABIODENTAL_JAW - jaw, 0) * 0.6
    jaw = jaw + near[TUCK] * (LABIODENTAL_JAW - jaw)
    return {
        JAW: jaw,
        SEAL: near[SEAL],
        TUCK: near[TUCK],
        TONGUE_UP: near[TONGUE_UP],
        TONGUE_OUT: np.maximum(near[TONGUE_OUT], channels[TONGUE_OUT]),
    }


def _gestures(claims: list[tuple[str, Segment, int]], fps: float) -> Iterator[Gesture]:
    """Yield a gesture for each contact. Lip contacts keep off their neighbours' frames."""
    claims = sorted(claims, key=lambda claim: claim[2])
    for index, (kind, sound, frame) in enumerate(claims):
        if kind == "vowel":
            continue
        first, last = around_frame(frame, fps)
        earliest, latest = -math.inf, math.inf
        neighbours = claims[max(0, index - 2) : index + 3] if kind in (SEAL, TUCK) else []
        for other, _, theirs in neighbours:
            if other not in (kind, "teeth") and (other, kind) != (SEAL, TUCK):
                slack = 0 if other == TUCK else 0.01
                before, after = around_frame(theirs, fps)
                earliest = max(earliest, after - slack) if theirs < frame else earliest
                latest = min(latest, before + slack) if theirs > frame else latest
        if kind in (SEAL, TUCK) or sound.end - sound.start > LONG_TONGUE_S:
            first = min(first, max(sound.start + 0.01, earliest + QUICKEST_S))
            last = max(last, min(sound.end - RELEASE_S, latest - QUICKEST_S))
        closing, opening = RAMPS_S[kind]
        start, end = max(first - closing, earliest), min(last + opening, latest)
        yield Gesture(kind, min(start, first), first, last, max(end, last))


def _contact_of(sound: Segment) -> str | None:
    """Return the contact that a sound needs, as a key of RAMPS_S, or None."""
    part = sound.part
    if not isinstance(part, Consonant):
        return None
    if part.place == "bilabial":
        return SEAL if part.manner != "fricative" else None
    if part.manner == "sibilant":
        return "teeth"
    is_long = part.place == "alveolar" and sound.end - sound.start > LONG_TONGUE_S
    if part.manner == "lateral" or (is_long and part.manner == "nasal"):
        return TONGUE_UP
    return {"labiodental": TUCK, "dental": TONGUE_OUT}.get(part.place)


def _assign_frames(sounds: Sequence[Segment], fps: float) -> list[tuple[str, Segment, int]]:
    """Give each contact, and each vowel next to a lip contact, its own frame. Closures go first."""
    kinds = [_contact_of(sound) for sound in sounds]
    for index, sound in enumerate(sounds):
        beside = kinds[max(index - 1, 0) : index + 2]
        if isinstance(sound.part, Vowel) and (SEAL in beside or TUCK in beside):
            kinds[index] = "vowel"
    taken: dict[int, str] = {}
    chosen = []
    for wanted in SEAL, TUCK, "vowel", TONGUE_OUT, TONGUE_UP, "teeth":
        for index in (i for i, kind in enumerate(kinds) if kind == wanted):
            options = _candidate_frames(sounds[index], fps)
            if wanted == SEAL:  # Leave a neighbouring /f/ its best frame, if there is another.
                near = [i for i in (index - 1, index + 1) if kinds[i : i + 1] == [TUCK]]
                theirs = [_candidate_frames(sounds[i], fps)[0] for i in near]
                options.sort(key=theirs.__contains__)
            frame = next((f for f in options if taken.get(f, wanted) == wanted), None)
            if frame is not None:
                taken[frame] = wanted
                chosen.append((wanted, sounds[index], frame))
    return chosen


def _candidate_frames(sound: Segment, fps: float) -> list[int]:
    """Return the frames that overlap a sound. The best, inside it and a little early, is first."""
    first, last = sound.start * fps, sound.end * fps
    best = first + 0.4 * (last - first)
    frames = range(math.floor(first + 0.5), math.floor(last + 0.5) + 1)
    return sorted(frames, key=lambda frame: (not first <= frame <= last, abs(frame - best)))
