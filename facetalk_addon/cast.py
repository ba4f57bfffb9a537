"""The people of a dialogue: give each a voice, and act the part of each."""

from collections.abc import Sequence
from dataclasses import replace

from .errors import InputError
from .motion.animate_face import animate_face
from .motion.conversation import Conversation
from .motion.performance import Performance
from .script.dialogue import CastVoices
from .script.script import Delivery
from .script.turns import MOST_PEOPLE
from .settings import Settings, check_limits, style_of
from .speech import split_speakers
from .speech.espeak.languages import language_tag
from .speech.imported.labels import chosen_speakers
from .speech.utterance import Utterance
from .speech.voices import assign_voices, catalog


def cast_voices(
    names: Sequence[str], settings: Settings, language: str, *, is_spoken: bool
) -> CastVoices:
    """Return each person's language, voice, rate and pitch. The line's rate and pitch add on."""
    if len(names) > MOST_PEOPLE:
        raise InputError(
            f"The dialogue has {len(names)} people; the most is {MOST_PEOPLE}. Split it."
        )
    for asked in settings.names:
        chosen_speakers(names, asked)
    roles = {name: settings.role(name) for name in names}
    taken = {role.voice for role in roles.values() if role.voice}
    uncast = [name for name, role in roles.items() if not role.voice and is_spoken]
    spare = assign_voices.assign_voices(uncast, settings.voice, language, taken) if uncast else {}
    cast = {}
    for name, role in roles.items():
        check_limits(role)
        style_of(settings, name)
        voice, higher = spare.get(name, (role.voice, 0))
        own = role.language or (None if settings.language else catalog.language_of(role.voice))
        own = language_tag(own) if own else language
        cast[name] = Delivery(own, voice, role.rate, role.pitch + higher, speaker=name)
    return cast


def act_dialogue(
    whole: Utterance, names: Sequence[str], settings: Settings, fps: float
) -> Performance:
    """Act each person's part, and return the first one's face with all the words and `people`.

    If the settings name a speaker, only that person's part is acted and returned.
    """
    turns = split_speakers.turns_of(whole, names[0])
    shares = {name: split_speakers.isolate_speaker(whole, turns, name) for name in names}

    def act_part(name: str) -> Performance:
        return animate_face(shares[name], settings, fps, Conversation(name, whole, turns, shares))

    if settings.speaker:
        return act_part(chosen_speakers(names, settings.speaker)[0])
    people = {name: act_part(name) for name in names}
    return replace(people[names[0]], utterance=whole, people=people)
