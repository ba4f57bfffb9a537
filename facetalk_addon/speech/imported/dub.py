"""Say each subtitle at its time, faster if it must be."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from ...arrays import Ints
from ...errors import warn
from ...script.script import Ending, Mark, Script, Token, Word, assemble
from ..utterance import Audio, Phone
from ..voices.synthesize import mix
from .labels import Label

FASTEST = 2.0  # Times the usual rate. Beyond it, nobody could follow.
TRIES = 3  # A voice does not speed up just as much as it is asked to.
MARGIN = 1.03
OVERRUN_S = 0.05
EDGE_S = 0.05  # Of sound, kept on either side of a phrase's phones.
HURRIED_GAP_S = 0.08

Synthesizer = Callable[[Script], tuple[Audio, list[list[Phone]]]]


@dataclass(frozen=True)
class _Phrase:
    sound: Ints
    sound_start: float  # On the same clock as the phones.
    phones: list[list[Phone]]
    start: float
    end: float


def dub_cues(
    cues: Sequence[Label], texts: Sequence[Sequence[Token]], voice: Synthesizer, rate: float
) -> tuple[Audio, list[list[Phone]]]:
    """Speak each cue at its time, and return the sound and the phones of every word in turn."""
    speeds, most = [1.0] * len(cues), max(FASTEST / rate, 1)
    said: dict[int, list[_Phrase]] = {}
    wanted, sample_rate = list(range(len(cues))), 0
    for _ in range(TRIES + 1):
        if not wanted:
            break
        sample_rate = _say_cues(wanted, texts, speeds, voice, said, sample_rate)
        starts, excess = _schedule(cues, said, speeds, most)
        wanted = [n for n, ratio in enumerate(excess) if ratio > 1 and speeds[n] < most]
        spoken = list(speeds)  # The speeds of what has been said so far.
        for n in wanted:
            speeds[n] = min(speeds[n] * excess[n] * MARGIN, most)
    starts, _ = _schedule(cues, said, spoken, 0)
    pieces, phones, late, end = [], [], [], 0.0
    for n, cue in enumerate(cues):
        for phrase, offset in zip(said[n], _offsets(said[n], spoken[n]), strict=False):
            first = round((starts[n] + offset - phrase.start + phrase.sound_start) * sample_rate)
            pieces.append((max(first, 0), phrase.sound[max(-first, 0) :]))
            shift = starts[n] + offset - phrase.start
            phones += [[phone.moved(shift) for phone in word] for word in phrase.phones]
            end = phrase.end + shift
        if max(end - cue.end, starts[n] - cue.start) > OVERRUN_S:
            late.append(cue)
    _warn_of_overruns(late)
    return mix(pieces, end, sample_rate), phones


def _say_cues(
    wanted: list[int],
    texts: Sequence[Sequence[Token]],
    speeds: list[float],
    voice: Synthesizer,
    said: dict[int, list[_Phrase]],
    sample_rate: int,
) -> int:
    """Speak the wanted cues into `said`, each in the mood it began in. Return the sample rate.

    They are spoken in one call, since a voice is slow to start.
    """
    tokens: list[Token] = []
    owners: list[int] = []
    chosen = set(wanted)
    for n, text in enumerate(texts):
        if n in chosen:
            tokens += (*(_speed_up(token, speeds[n]) for token in text), Ending.LINE)
            owners += [n] * sum(isinstance(token, Word) for token in text)
            said[n] = []
        else:
            tokens += (token for token in text if isinstance(token, Mark) and token.kind == "mood")
    script = assemble(tokens)
    audio, phones = voice(script)
    audio = audio.at_rate(sample_rate or audio.rate)
    for phrase in script.phrases:
        own = phones[phrase.words.start : phrase.words.stop]
        times = [time for word in own for phone in word for time in (phone.start, phone.end)] or [0]
        first = max(round((times[0] - EDGE_S) * audio.rate), 0)
        stop = round((times[-1] + EDGE_S) * audio.rate) if any(own) else first
        cut = _Phrase(audio.samples[first:stop], first / audio.rate, own, times[0], times[-1])
        said[owners[phrase.words.start]].append(cut)
    return audio.rate


def _speed_up(token: Token, speed: float) -> Token:
    if not isinstance(token, Word):
        return token
    return replace(token, delivery=replace(token.delivery, rate=token.delivery.rate * speed))


def _offsets(phrases: list[_Phrase], speed: float) -> list[float]:
    """Return when each phrase starts in its cue, then when the last ends. Pauses shrink first."""
    offsets, time, before = [], 0.0, None
    for phrase in phrases:
        if before and phrase.end:
            gap = phrase.start - before.end
            time += max(gap / speed**2, min(gap, HURRIED_GAP_S))
        offsets.append(time)
        time += phrase.end - phrase.start
        before = phrase if phrase.end else before
    return [*offsets, time]


def _schedule(
    cues: Sequence[Label], said: dict[int, list[_Phrase]], speeds: list[float], most: float
) -> tuple[list[float], list[float]]:
    """Return when each cue starts, after the one before, and its length over the time it has.

    A cue that can still be sped up, as far as `most`, is expected to be. Give 0 for final times.
    """
    starts, excess, free = [], [], 0.0
    for n, cue in enumerate(cues):
        start, length = max(cue.start, free), _offsets(said[n], speeds[n])[-1]
        following = cues[n + 1].start if n + 1 < len(cues) else cue.end
        room = max((min(cue.end, following) if following > start else cue.end) - start, 0.01)
        starts.append(start)
        excess.append(length / room)
        free = start + (min(length, max(room, length * speeds[n] / most)) if most else length)
    return starts, excess


def _warn_of_overruns(late: list[Label]) -> None:
    if late:
        minutes, seconds = divmod(late[0].start, 60)
        which = f"The cue at {minutes:.0f}:{seconds:04.1f}"
        which += f" and {len(late) - 1} more overrun their" if late[1:] else " overruns its"
        remedy = "Shorten the text, or give it more time."
        warn([f"{which} time, even at {FASTEST:g} times the usual speed. {remedy}"])
