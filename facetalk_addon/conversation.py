"""The flow for several people: one Utterance for all, and then a Performance for each."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

from .errors import InputError
from .formats.registry import kind_of
from .limits import MOST_LETTERS
from .motion.animate_face import animate_face as act
from .motion.conversation import Conversation
from .motion.performance import Performance
from .script.dialogue import CastVoices
from .script.script import Delivery
from .script.turns import MOST_PEOPLE, turns_in
from .script.typography import tidy_text
from .settings import Settings, check_limits, style_of
from .speech import split_speakers
from .speech.espeak.languages import language_tag
from .speech.imported.labels import chosen_speakers
from .speech.utterance import Utterance
from .speech.voices import assign_voices, catalog


def names_of(text: str, settings: Settings) -> tuple[str, ...]:
    """The people of a dialogue, as they first speak. Any other text has none.

    Subtitles have times of their own, so one speaker's are a line like any other.
    """
    return () if settings.speaker and kind_of(text) else _names_in(text, settings.names)


@lru_cache(maxsize=4)  # The panel asks each time that it is drawn.
def _names_in(text: str, known: tuple[str, ...]) -> tuple[str, ...]:
    if kind := kind_of(text):
        from .formats.text.decode_text import normalize_text
        from .formats.timing import subtitles

        return subtitles.speakers_in(normalize_text(text)) if kind.module == "subtitles" else ()
    turns = [] if text.lstrip().startswith("<") else turns_in(tidy_text(text[:MOST_LETTERS]), known)
    return tuple(dict.fromkeys(turn.name for turn in turns))


def cast_of(
    names: Sequence[str], settings: Settings, language: str, *, is_spoken: bool
) -> CastVoices:
    """How each person speaks. The settings' own rate and pitch come on top."""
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


def acted(whole: Utterance, names: Sequence[str], settings: Settings, fps: float) -> Performance:
    """The chosen speaker's alone; or else the first one's face, with all the words and people."""
    turns = split_speakers.turns_of(whole, names[0])
    shares = {name: split_speakers.isolate_speaker(whole, turns, name) for name in names}

    def part(name: str) -> Performance:
        style, company = style_of(settings, name), Conversation(name, whole, turns, shares)
        return act(
            shares[name], style, settings.seed, fps, voice_mood=settings.voice_mood, company=company
        )

    if settings.speaker:
        return part(chosen_speakers(names, settings.speaker)[0])
    people = {name: part(name) for name in names}
    return replace(people[names[0]], utterance=whole, people=people)
