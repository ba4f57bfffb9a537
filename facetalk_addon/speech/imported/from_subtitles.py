"""Make an Utterance from subtitles: speak them at their times, or find them in a recording."""

from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise

from ...errors import InputError
from ...limits import check_letters
from ...runtime.progress import Progress
from ...script import dialogue
from ...script.corrections import Correction, respell
from ...script.parse import parse_parts
from ...script.script import Ending, Mark, Script, Token, Word, assemble
from ...script.turns import Turn
from ...script.typography import tidy_text
from .. import build
from ..recognition import find_phrases
from ..recognition.align_cues import CueSpan, align_cues
from ..recognition.alignment import AlignedWord
from ..silence import quiet_tracks
from ..utterance import Phone, Recording, Utterance
from .dub import Synthesizer, dub_cues
from .labels import Label, Subtitles

SLACK_S = 0.5  # Subtitles are timed for the eye. The speech may be this much earlier or later.
ROOM_S = 0.8  # A mark at the edge of a cue stays about half this near to it.

CueTokens = list[list[Token]]


def parse_cues(
    given: Subtitles,
    language: str | None,
    voice: str | None,
    corrections: Sequence[Correction],
    cast: dialogue.CastVoices,
) -> CueTokens:
    """Return each cue's words, marks and endings, with the user's respellings applied."""
    check_letters(sum(len(cue.text) for cue in given.cues))
    if given.speakers:
        texts = _parse_dialogue_cues(given, cast, may_switch=language is None)
    else:
        texts = parse_parts([cue.text for cue in given.cues], language=language, voice=voice)
    script = assemble(token for text in texts for token in text)
    if not script.has_words:
        raise InputError("The subtitles have nothing to say. Add a cue with some words.")
    words = iter(respell(script, corrections).words)
    return [[next(words) if isinstance(t, Word) else t for t in text] for text in texts]


def _parse_dialogue_cues(
    given: Subtitles, cast: dialogue.CastVoices, *, may_switch: bool
) -> CueTokens:
    lines = [tidy_text(line) + "\n" for cue in given.cues for line in cue.text.split("\n")]
    edges = [0, *accumulate(map(len, lines))]
    names = (name for own in given.speakers for name in own)
    turns = [Turn(name, *span) for name, span in zip(names, pairwise(edges), strict=True)]
    said = iter(dialogue.read_turns("".join(lines), turns, cast, may_switch=may_switch))
    texts = [[token for _ in own for token in next(said)] for own in given.speakers]
    # A person's sentence may run on into the next cue.
    return [text[:-1] if text[-1:] == [Ending.LINE] else text for text in texts]


def speak_cues(
    cues: Sequence[Label], texts: CueTokens, voice: Synthesizer, rate: float
) -> Utterance:
    audio, phones = dub_cues(cues, texts, voice, rate)
    aligned = [AlignedWord(number, own) for number, own in enumerate(phones) if own]
    whole = _join_cues(list(_cues_as_spoken(cues, texts, phones)), texts)
    script, phones = find_phrases.rephrase_as_spoken(whole, aligned, quiet_tracks(0), "en")
    return build.build_utterance(script, audio, phones)


def _cues_as_spoken(
    cues: Sequence[Label], texts: CueTokens, phones: list[list[Phone]]
) -> Iterator[Label]:
    """Yield each cue with the times at which the voice really said it."""
    words = iter(phones)
    for cue, text in zip(cues, texts, strict=True):
        own = [phone for token in text if isinstance(token, Word) for phone in next(words)]
        yield Label(cue.text, own[0].start, own[-1].end) if own else cue


def find_cues_in_recording(
    cues: Sequence[Label], texts: CueTokens, recording: Recording, progress: Progress, *, only: bool
) -> Utterance:
    """Align the cues with a recording. With `only`, speech outside them is left out."""
    parts: list[CueSpan] = []
    count = 0
    for cue, text in zip(cues, texts, strict=True):
        words = range(count, count := count + sum(isinstance(token, Word) for token in text))
        if parts and cue.start - SLACK_S <= parts[-1].end:
            last = parts.pop()
            end = max(last.end, cue.end + SLACK_S)
            parts.append(CueSpan(range(last.words.start, count), last.start, end))
        else:
            parts.append(CueSpan(words, cue.start - SLACK_S, cue.end + SLACK_S))
    return align_cues(_join_cues(cues, texts), parts, recording, progress, only=only)


def _join_cues(cues: Sequence[Label], texts: CueTokens) -> Script:
    """Return the cues as one script."""
    tokens = list(texts[0])
    for (before, cue), pair in zip(pairwise(cues), pairwise(texts), strict=True):
        edges = [t for t in pair[0] if not isinstance(t, Ending)][-1:] + pair[1][:1]
        if (gap := cue.start - before.end) > ROOM_S and any(isinstance(t, Mark) for t in edges):
            # Marks stand in the middle of a gap. A pause keeps each beside its own cue.
            tokens.append(Mark("pause", seconds=gap - ROOM_S))
        tokens += pair[1]
    return assemble(tokens)
