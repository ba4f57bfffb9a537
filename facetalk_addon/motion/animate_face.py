"""Turn an Utterance into a Performance: act the line, then add speech to that face."""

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
from .acting.emotion import mirror_speaker, moods, undertones, voice_moods
from .channels import GAZE, HEAD, PART_OF
from .conversation import Conversation
from .mouth.add_speech import add_speech
from .performance import Channels, Gesture, Performance
from .signals import ease, sum_gestures

FADE_IN_S, FADE_OUT_S = 0.2, 0.3


def animate_face(
    utterance: Utterance, settings: Settings, fps: float, conversation: Conversation | None = None
) -> Performance:
    """Return the motion of one face as it says an utterance, alone or in a conversation."""
    context = ActingContext(utterance, settings, fps, conversation)
    searches = list(word_search.word_searches(context))
    looks = [*searches, *gaze.looks_away(context, searches), *idle_motion.wandering_looks(context)]
    feelings = [*moods.feelings(context), *mirror_speaker.mirrored_feelings(context)]
    gestures = _plan_gestures(context, looks, feelings)

    # Each pass changes the face that the one before it leaves.
    face = sum_gestures(gestures, context.length)
    moods.add_emotion(context, face, feelings)
    head_motion.add_inertia(context, face, searches)
    gaze.add_gaze(context, face, looks)
    gaze.widen_lids(context, face)
    _fade_ends(face, context.length)
    visemes = add_speech(
        face, utterance, context.style.lips, context.agitation, context.loudness, fps
    )

    channels = {name: np.clip(face[name], 0, 1) for name in PART_OF}
    channels |= {name: face[name] for name in (*HEAD, *GAZE)}
    events = _events(gestures, (context.length - 1) / RATE)
    attention = conversation.attention(context.rng("attention")) if conversation else ()
    return Performance(
        utterance, fps, channels, events, visemes=visemes, company=conversation, attention=attention
    )


def _plan_gestures(
    context: ActingContext, looks: list[Gesture], feelings: list[moods.Feeling]
) -> list[Gesture]:
    """Return the gestures of every acting rule."""
    marked = list(marked_gestures.marked_gestures(context))
    return [
        *marked,
        *looks,
        *voice_moods.voice_moods(context),
        *(feeling.gesture for feeling in feelings),
        *beats.prosody_events(context),
        *beats.head_rises(context),
        *beats.small_beats(context),
        *beats.brow_raises(context),
        *emphasis.emphases(context),
        *sentence_ends.pause_events(context),
        *sentence_ends.questions(context),
        *sentence_ends.full_stops(context),
        *undertones.undertones(context),
        *head_motion.sentence_yaws(context),
        *head_motion.phrase_tilts(context),
        *head_motion.turns_with_gaze(context, looks),
        *gaze.glances(context, looks),
        *blinks.blinks(context, marked),
        *lip_licks.lip_licks(context),
        *backchannel.nods(context),
        *backchannel.listening_poses(context),
        *backchannel.interested_brows(context),
        *backchannel.handovers(context),
        *idle_motion.breaths(context),
        *idle_motion.head_shifts(context),
        *idle_motion.fidgets(context),
    ]


def _fade_ends(face: Channels, length: int) -> None:
    """Start and end at rest, so that lines can follow on. Blinks are left whole."""
    times = np.arange(length) / RATE
    fade = ease(times / FADE_IN_S) * ease((times[-1] - 0.01 - times) / FADE_OUT_S)
    face |= {name: x * fade for name, x in face.items() if not name.startswith("blink")}


def _events(gestures: list[Gesture], end: float) -> tuple[Gesture, ...]:
    """Return the gestures that are worth listing, in order of time and cut to the line's length."""
    listed = (g for g in gestures if g.kind and (not g.pose or any(g.pose.values())))
    cut = (replace(g, start=max(g.start, 0), end=min(g.end, end)) for g in listed)
    return tuple(sorted(cut, key=lambda g: g.start))
