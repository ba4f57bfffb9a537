"""Say words with a Piper voice, and time their phones by the model's own lengths."""

import difflib
import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from ....arrays import Bools, Floats
from ....script.script import Delivery, Ending
from ...espeak import clauses, phonemes, pronounce
from ...phonetics import ipa
from ...runs import (
    Run,
    SpokenRun,
    apply_volumes,
    mean_delivery,
    normalizing_gain,
    rate_and_pitch,
    shift_pitch,
)
from ...utterance import RATE, Phone
from .inference import PiperModel
from .voice_files import PiperVoice

LONGEST_SENTENCE = 45  # Words. A neural voice falters on more.
FILLER_LENGTHENING = "ːːː"
QUIET = 0.024  # Of the peak. Below this is a pause.
CLOSURE_S, FAINT_S, LONGEST_TAIL_S = 0.1, 0.06, 0.12


@dataclass(frozen=True)
class _Token:
    """A phone; or else a space, a tone or a punctuation mark, whose time goes to a neighbour."""

    symbols: str
    ipa: str = ""
    stress: int = 0
    word: int = 0


def say_sentences(voice: PiperVoice, runs: Sequence[Run]) -> Iterator[SpokenRun]:
    model = PiperModel(voice)
    own = voice.config.get("espeak", {}).get("voice", voice.language)
    # The model knows the phonemes of the dialect that it was trained on.
    dialect = Delivery({"en": "en-gb"}.get(own, own))
    plain = [Run([replace(w, delivery=dialect) for w in run.words], run.ending) for run in runs]
    answers = pronounce.say(plain, with_phonemes=True)
    tokens = [list(_tokenize(said, run)) for said, run in zip(answers, plain, strict=True)]
    for sentence in _group_sentences(runs):
        yield from _say_sentence(model, voice, runs[sentence], tokens[sentence])


def _group_sentences(runs: Sequence[Run]) -> Iterator[slice]:
    """Yield each series of runs that are joined by commas and have one rate and pitch."""
    start = 0
    for stop, run in enumerate(runs, 1):
        if (
            stop == len(runs)
            or run.ending is not Ending.COMMA
            or sum(len(each.words) for each in runs[start : stop + 1]) > LONGEST_SENTENCE
            or rate_and_pitch(run.words[-1]) != rate_and_pitch(runs[stop].words[0])
        ):
            yield slice(start, stop)
            start = stop


def _tokenize(said: SpokenRun, run: Run) -> Iterator[_Token]:
    """Yield a run's tokens from eSpeak's phoneme text. Its events tell which word each is in."""
    names = re.findall(r"[^_ ]+| ", re.sub(r"\([^)]*\)", "", said.phonemes).strip("_ "))
    parsed = [phonemes.to_ipa(name) for name in names]
    at = [index for index, (sound, _) in enumerate(parsed) if ipa.articulations(sound)]
    known = [(phone.ipa, word) for word, phones in enumerate(said.phones) for phone in phones]
    ours, theirs = [parsed[index][0] for index in at], [sound for sound, _ in known]
    blocks = difflib.SequenceMatcher(None, ours, theirs, autojunk=False).get_matching_blocks()
    owners = {at[a + k]: known[b + k][1] for a, b, size in blocks for k in range(size)}
    word = 0
    for index, (name, (sound, stress)) in enumerate(zip(names, parsed, strict=True)):
        word = owners.get(index, word)
        if not ipa.articulations(sound):
            yield _Token(name)
        else:
            drawl = FILLER_LENGTHENING if run.words[word].filler and ipa.is_vowel(sound) else ""
            yield _Token(name + drawl, sound, stress, word)
    yield _Token(clauses.PUNCTUATION[run.ending])
    if run.ending is Ending.COMMA:
        yield _Token(" ")


def _say_sentence(
    model: PiperModel, voice: PiperVoice, runs: Sequence[Run], tokens: Sequence[list[_Token]]
) -> Iterator[SpokenRun]:
    """Say runs together, for their intonation, and cut them at the commas for our own pauses."""
    delivery = mean_delivery([word for run in runs for word in run.words])
    table = voice.config["phoneme_id_map"]
    # Newer voices have one symbol for a whole diphthong.
    symbol = re.compile("|".join(map(re.escape, sorted(table, key=len, reverse=True))))
    spelled = [symbol.findall(unicodedata.normalize("NFD", t.symbols)) for ts in tokens for t in ts]
    higher = 2 ** (delivery.pitch / 12)
    sound, starts = model.say([s for each in spelled for s in each], higher / delivery.rate)
    rate = int(voice.config["audio"]["sample_rate"])
    sound = shift_pitch(sound, higher)
    times = starts[np.cumsum([0, *map(len, spelled)])] / higher / rate
    first, cut = 0, 0.0
    for run, own in zip(runs, tokens, strict=True):
        stop = first + len(own)
        is_last = stop == len(spelled)
        end = len(sound) / rate if is_last else _quietest_time(sound, rate, times, stop)
        samples = sound[round(cut * rate) : round(end * rate)]
        audible = _audible_frames(samples, rate)
        phones = _time_phones(own, times[first : stop + 1] - cut, len(run.words), audible)
        yield apply_volumes(samples * normalizing_gain(sound), rate, phones, run.words)
        first, cut = stop, end


def _time_phones(
    tokens: Sequence[_Token], times: Floats, words: int, heard: Bools
) -> list[list[Phone]]:
    """Return each word's phones, from the tokens' start times and the frames that are audible."""
    at = [index for index, token in enumerate(tokens) if token.ipa]
    groups: list[list[Phone]] = [[] for _ in range(words)]
    if not at or not heard.any():
        return groups
    # A space is shared by the sounds on either side. The last sound lasts into the punctuation.
    last = min((np.flatnonzero(heard)[-1] + 1) / RATE, times[at[-1] + 1] + LONGEST_TAIL_S)
    edges = [times[at[0]], *((times[a + 1] + times[b]) / 2 for a, b in pairwise(at)), last]
    end = 0.0
    for index, (start, stop) in zip(at, pairwise(edges), strict=True):
        token = tokens[index]
        # The model counts a pause as part of the next sound. Only a stop begins with silence.
        silence = heard[max(0, round(start * RATE)) : round(stop * RATE)].cumsum() == 0
        start += max(silence.sum() / RATE - (CLOSURE_S if ipa.is_stop(token.ipa) else FAINT_S), 0)
        start = max(start, end)
        end = max(stop, start + 0.01)
        groups[token.word].append(Phone(token.ipa, float(start), float(end), token.stress))
    return groups


def _levels(sound: Floats, rate: int) -> Floats:
    step = round(rate / RATE)
    return np.abs(sound[: len(sound) // step * step]).reshape(-1, step).max(axis=1)


def _audible_frames(sound: Floats, rate: int) -> Bools:
    levels = _levels(sound, rate)
    return levels > QUIET * levels.max(initial=0)


def _quietest_time(sound: Floats, rate: int, times: Floats, stop: int) -> float:
    """Return the quietest moment of the comma and the space that come before token `stop`."""
    start = times[stop - 2]
    levels = _levels(sound[round(start * rate) : round(times[stop] * rate)], rate)
    return float(start + (levels.argmin() + 0.5) / RATE) if len(levels) else float(times[stop])
