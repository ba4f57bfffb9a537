"""Say words with eSpeak, or only ask how it would."""

from collections.abc import Sequence
from dataclasses import replace

from ...script.script import Delivery, Script
from ..runs import Run, SpokenRun
from ..utterance import Audio, Phone
from . import clauses, espeak_client

# When the sound is thrown away, short clauses at top speed keep the time and the memory down.
HURRIED, LONGEST_CLAUSE = 2.5, 40


def say(runs: Sequence[Run], *, with_phonemes: bool = False) -> list[SpokenRun]:
    requests = [clauses.build_clause(run.words, run.ending) for run in runs]
    answers = espeak_client.say([clause for clause, _ in requests], with_phonemes=with_phonemes)
    spoken = []
    for run, (_, starts), said in zip(runs, requests, answers, strict=True):
        phones = clauses.phones_by_word(said, run.words, starts)
        spoken.append(SpokenRun(Audio(said.samples, said.rate), phones, said.phonemes))
    return spoken


def pronounce_words(script: Script) -> list[list[Phone]]:
    """Return each word's phones as eSpeak says them. Their times are only a rough guide."""
    runs: list[Run] = []
    for phrase in script.phrases:
        runs.append(Run([], phrase.ending))
        for word in script.words[phrase.words.start : phrase.words.stop]:
            delivery, said = Delivery(word.delivery.language, rate=HURRIED), runs[-1].words
            if len(said) == LONGEST_CLAUSE or (said and said[0].delivery != delivery):
                runs.append(Run([], phrase.ending))
            runs[-1].words.append(replace(word, delivery=delivery))
    return [phones for spoken in say(runs) for phones in spoken.phones]
