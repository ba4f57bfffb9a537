"""Utterance to Performance: act the line, then speak it through that face."""

from dataclasses import replace

import numpy as np

from ..settings import Settings
from ..speech.utterance import RATE, Utterance
from .acting import (
    backchannel,
    beats,
    blinks,
    emphasis,
    gaze,
    head_motion,
    idle_motion,
    lip_licks,
    marked_gestures,
    sentence_ends,
    word_search,
)
from .acting.context import ActingContext
from .acting.emotion import mirror_speaker, undertones
from .acting.emotion.moods import add_emotion, emotion_channels, feelings
from .acting.emotion.voice_mood import voice_moods
from .channels import (
    CONTRACTIONS,
    GAZE,
    HEAD,
    HEAD_PITCH,
    JAW,
    LOWER_LIP,
    ROUND,
    SPREAD,
    UPPER_LIP,
    both,
)
from .conversation import Conversation
from .mouth import contacts, effort, segments
from .mouth.coarticulation import coarticulate
from .mouth.uncertain_phones import blend_posteriors
from .mouth.viseme_weights import viseme_weights
from .performance import Channels, Gesture, Performance
from .signals import ease, sample_count, smooth, sum_gestures

WAKING_S, RESTING_S = 0.2, 0.3  # Every line starts and ends at rest, so that lines can follow on.
WIDER_LIDS_PER_DEG = 0.02  # As the head tilts down, the lids open to keep the listener in view.
JAW_LOUDNESS = 0.25  # How much of the jaw's opening follows the voice's loudness.
ROUNDING_WINS = 0.6  # Lips cannot be both wide and round: this much of a smile gives way to "oo".


def animate_face(
    utterance: Utterance, settings: Settings, fps: float, company: Conversation | None = None
) -> Performance:
    """Return the motion of one face as it says an utterance, alone or in a conversation."""
    take = ActingContext(utterance, settings, fps, company)
    length = sample_count(utterance.duration)
    gestures, channels = _act(take, length, list(voice_moods(take)) if settings.voice_mood else [])
    channels, visemes = _speak(take, channels, length)
    final = {channel.name: np.clip(channels[channel.name], 0, 1) for channel in CONTRACTIONS}
    final |= {name: channels[name] for name in (*HEAD, *GAZE)}
    listed = (g for g in gestures if g.kind and (not g.pose or any(g.pose.values())))
    ordered = tuple(sorted(listed, key=lambda g: g.start))
    attention = company.attention(take.rng("attention")) if company else ()
    return Performance(
        utterance, fps, final, ordered, visemes=visemes, company=company, attention=attention
    )


def _act(take: ActingContext, length: int, moods: list[Gesture]) -> tuple[list[Gesture], Channels]:
    asked = list(marked_gestures.marked_gestures(take))
    searches = list(word_search.word_searches(take))
    looks = [*searches, *gaze.looks_away(take, searches), *idle_motion.wandering_looks(take)]
    felt, mirrored = feelings(take), list(mirror_speaker.mirrored_feelings(take))
    gestures = [
        *asked,
        *looks,
        *moods,
        *(feeling.gesture for feeling in (*felt, *mirrored)),
        *beats.prosody_events(take),
        *beats.head_rises(take),
        *beats.small_beats(take),
        *beats.brow_raises(take),
        *emphasis.emphases(take),
        *sentence_ends.pause_events(take),
        *sentence_ends.questions(take),
        *sentence_ends.full_stops(take),
        *undertones.undertones(take),
        *head_motion.sentence_yaws(take),
        *head_motion.phrase_tilts(take),
        *head_motion.turns_with_gaze(take, looks),
        *gaze.glances(take, looks),
        *blinks.blinks(take, asked),
        *lip_licks.lip_licks(take),
        *backchannel.nods(take),
        *backchannel.listening_poses(take),
        *backchannel.interested_brows(take),
        *backchannel.handovers(take),
        *idle_motion.breaths(take),
        *idle_motion.head_shifts(take),
        *idle_motion.fidgets(take),
    ]
    channels = sum_gestures(gestures, length)
    add_emotion(channels, emotion_channels(take, felt, mirrored, length))
    channels |= head_motion.add_inertia(take, channels, searches)
    channels |= gaze.gaze_channels(gaze.fixations(take, looks), length)
    for side in "left", "right":
        tilt = np.maximum(-channels[HEAD_PITCH] - 2, 0) * min(take.style.eyes, 1)
        channels[f"levator_palpebrae_{side}"] += WIDER_LIDS_PER_DEG * tilt
    times = np.arange(length) / RATE
    awake = ease(times / WAKING_S) * ease((times[-1] - 0.01 - times) / RESTING_S)
    for name in [name for name in channels if not name.startswith("blink")]:
        channels[name] = channels[name] * awake
    return [
        replace(g, start=max(g.start, 0), end=min(g.end, times[-1])) for g in gestures
    ], channels


def _speak(take: ActingContext, face: Channels, length: int) -> tuple[Channels, Channels]:
    """Speech adds to the expression. The contacts come last, so that nothing can undo them."""
    sounds = segments.segments(take.utterance.phones)
    run = segments.with_silences(sounds, take.utterance.duration)
    efforts = take.style.lips * effort.efforts(run, take.utterance, take.agitation)
    speech = blend_posteriors(
        coarticulate(run, efforts, length), run, efforts, take.utterance.chances
    )
    speech[JAW] *= 1 - JAW_LOUDNESS + JAW_LOUDNESS * take.loudness[:length]
    yielding = 1 - ROUNDING_WINS * smooth(ease((speech[ROUND] - 0.2) / 0.7), 0.04)
    for name in (
        *both(zygomaticus=1, depressor_anguli=1),
        "mentalis",
        SPREAD,
        UPPER_LIP,
        LOWER_LIP,
    ):
        face[name] = face[name] * yielding
    awake = ease(np.arange(length) / (0.1 * RATE))
    gape = face[JAW]
    for name, values in speech.items():
        face[name] = face[name] + values * awake
    face |= contacts.apply_contacts(face, sounds if take.style.lips else [], take.fps)
    visemes = viseme_weights(run, efforts, face, gape)
    return face, {name: x if name == "pp" else x * awake for name, x in visemes.items()}
