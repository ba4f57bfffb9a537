"""SubRip and WebVTT. They differ so little that one reader serves both."""

import html
import re
import textwrap
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from ...errors import InputError
from ...limits import check_letters, check_time
from ...motion.performance import Performance
from ...script import parse_marks
from ...speech.imported.labels import Label, Subtitles, chosen_speakers
from ...speech.utterance import TimedWord, Utterance
from ..registry import ReadOptions
from ..text import fields

LINE_LETTERS, LONGEST_CUE_S, LONGEST_GAP_S = 42, 6.0, 0.7
NAMED_SHARE = 0.5
_TIME = r"-?\d{1,9}(?::\d{1,2}){1,2}(?:[.,:]\d{1,9})?"
_TIMES = re.compile(rf"\s*({_TIME})\s*[-–—]+ ?>\s*({_TIME})(?:\s.*)?")
_BROKEN_TIMES = re.compile(r"\d:\d.*-->|-->.*\d:\d|^\s*\d+:\d\d:\d\d[.,]\d\d\d\b")
_STYLING = re.compile(
    r"(?i)</?(?!expression\b)[a-z][^<>\n]*>|<\d[\d:.]+>|\{\\[^{}\n]*\}|\{[a-z]:[^{}\n]*\}|[♪♫♬]"
)
_VOICE = re.compile(r"<v(?:\.[^\s<>]*)?\s+([^<>\n]+)>")
_NAME = re.compile(r"([^\W\d][\w .'-]{0,30}):\s+(?=\S)")


@dataclass
class _Cue:
    start: float
    end: float
    lines: list[str]


_CuesWithTurns = list[tuple[_Cue, list[tuple[str, str]]]]  # Each cue, with who says what in it.


def read(text: str, options: ReadOptions) -> Subtitles:
    if not (said := _cues_with_turns(text)):
        raise InputError("The subtitles have nothing to say. Add a cue with times and words.")
    is_dialogue = bool(_dialogue_speakers(said)) and not options.speaker
    named = [who for _, turns in said for who, _ in turns]
    chosen = set(named if is_dialogue else chosen_speakers(named, options.speaker))
    labels = [
        Label("\n".join(own), cue.start, cue.end)
        for cue, turns in said
        if (own := [words for who, words in turns if who in chosen])
    ]
    stated = re.match(r"\s*WEBVTT[^\n]*(?:\n[^\n]+)*?\nLanguage:\s*([\w-]+)", text[:2000])
    speakers = [[who for who, _ in turns] for _, turns in said if turns and is_dialogue]
    return Subtitles(labels, stated[1] if stated else None, speakers)


def speakers_in(text: str) -> tuple[str, ...]:
    """Return the speakers' names if the subtitles are a dialogue, and otherwise none."""
    return _dialogue_speakers(_cues_with_turns(text))


def _cues_with_turns(text: str) -> _CuesWithTurns:
    """Return each cue with who says what. In a dialogue, an unnamed turn is the last speaker's."""
    cues = sorted((cue for cue in _cues(text) if cue.end > cue.start), key=lambda cue: cue.start)
    check_letters(sum(len(line) for cue in cues for line in cue.lines) // 20)  # Most may be tags.
    said = [
        (cue, list(_turns(lines))) for cue, lines in zip(cues, _without_repeats(cues), strict=True)
    ]
    spelt = {name.casefold(): name for name in _dialogue_speakers(said)[::-1]}
    last = next(reversed(spelt.values()), "")
    for _, turns in said if spelt else ():
        turns[:] = [(last := spelt.get(who.casefold(), last), words) for who, words in turns]
    return said


def _dialogue_speakers(said: _CuesWithTurns) -> tuple[str, ...]:
    """Return the speakers if most turns are named. Captions name only those out of sight."""
    named = [who for _, turns in said for who, _ in turns]
    names = {who.casefold(): who for who in reversed(named) if who}
    is_dialogue = len(names) > 1 and sum(map(bool, named)) >= NAMED_SHARE * len(named)
    speakers = tuple(dict.fromkeys(names[who.casefold()] for who in named if who))
    return speakers if is_dialogue else ()


def _cues(text: str) -> list[_Cue]:
    """Split the text into cues. Each runs to the next one's times, whatever the blank lines."""
    fields.check_count(text.count("\n") // 4, "cues")
    lines, is_vtt = text.split("\n"), text.lstrip().startswith("WEBVTT")
    cues: list[_Cue] = []
    body: list[str] = []
    for number, line in enumerate(lines, 1):
        where, plain = f"Line {number}", unicodedata.normalize("NFKC", line[:300])
        if times := _TIMES.fullmatch(plain):
            _drop_label(body, is_vtt=is_vtt)
            body = []
            cues.append(_Cue(_seconds(times[1], where), _seconds(times[2], where), body))
            if cues[-1].end < cues[-1].start:
                raise InputError(f"{where}: the cue ends before it starts. Correct its times.")
        elif is_vtt and body[-1:] == [""] and re.match(r"(NOTE|STYLE|REGION)\b", line):
            body = []
        elif _BROKEN_TIMES.search(plain):
            raise InputError(f"{where}: write the times as 00:00:01,500 --> 00:00:03,000.")
        else:
            body.append(line.strip())
    return [_Cue(cue.start, cue.end, list(filter(None, cue.lines))) for cue in cues]


def _drop_label(body: list[str], *, is_vtt: bool) -> None:
    """Remove a cue's last line if it is really the next cue's counter, or in WebVTT its name."""
    filled = [number for number, line in enumerate(body) if line]
    if not filled:
        return
    last = filled[-1]
    is_apart, is_next = last > 0 and not body[last - 1], last == len(body) - 1
    if (is_apart and is_next and is_vtt) or (
        body[last].isdigit()
        and ((is_next and (is_apart or not is_vtt)) or (is_apart and len(filled) > 1))
    ):
        del body[last]


def _seconds(time: str, where: str) -> float:
    parts = re.split("[.,:]", time)
    has_fraction = len(parts) == 4 or bool(re.search("[.,]", time))
    fraction = float(f"0.{parts.pop()}") if has_fraction else 0
    whole = sum(abs(int(part)) * 60**power for power, part in enumerate(reversed(parts)))
    return 0 if time.startswith("-") else check_time(whole + fraction, where)


def _without_repeats(cues: list[_Cue]) -> Iterator[list[str]]:
    """Yield each cue's lines, less the line that automatic captions repeat from the last cue."""
    rolls = any(re.search(r"<\d[\d:.]+>", line) for cue in cues for line in cue.lines)
    shown: list[str] = []
    for cue in cues:
        lines = [" ".join(_STYLING.sub("", line).split()) for line in cue.lines]
        is_old = rolls and lines[:1] == shown[-1:] and not re.search(r"<\d", "".join(cue.lines[:1]))
        yield cue.lines[1:] if is_old else cue.lines
        shown = [line for line in lines if line] or shown


def _turns(lines: list[str]) -> Iterator[tuple[str, str]]:
    """Yield each speaker and their words. A dash, voice tag or name in capitals begins a turn."""
    turns: list[tuple[str, str]] = []
    for line in re.sub(r"\\[Nn]|<br\s*/?>|(?=<v[ .])", "\n", "\n".join(lines)).split("\n"):
        voice = _VOICE.search(line)
        line = html.unescape(_STYLING.sub("", line)).replace("\\h", " ").strip()
        line, dashes = re.subn(r"^(?:[-–—](?!\d)|>+|<$)\s*", "", line)
        name = (named := _NAME.match(line)) and named[1].isupper() and named[1]
        if voice or name or dashes or not turns:
            who = voice[1].strip() if voice else name or ""
            turns.append((who, line[named.end() :] if named and name else line))
        else:
            turns[-1] = turns[-1][0], f"{turns[-1][1]} {line}"
    spoken = ((who, _without_sounds(words).strip()) for who, words in turns)
    return ((who, words) for who, words in spoken if words)


def _without_sounds(text: str) -> str:
    """Remove the sounds that captions describe in brackets, but keep FaceTalk's own marks."""

    def kept(match: re.Match[str]) -> str:
        if match[0][0] == "(":
            return "" if match[0].isupper() or match[0] == text.strip() else match[0]
        try:
            parse_marks.parse_bracket(match[0][1:-1])
        except parse_marks.MarkError:
            return ""
        return match[0]

    return re.sub(r"\[[^\[\]]{1,200}\]|\([^()]{1,200}\)", kept, text)


def write(performance: Performance, path: Path) -> None:
    """Write SubRip, with a cue for each sentence, or for as much of one as fits two lines."""
    blocks = []
    for number, cue in enumerate(_captions(performance.utterance), 1):
        halved = min(len(cue.text) // 2 + 9, 2 * LINE_LETTERS)
        width = LINE_LETTERS if len(cue.text) <= LINE_LETTERS else halved
        # SubRip has no escapes, so what players would take for times or tags is spaced out.
        text = re.sub(r"(?<=--)(?=>)|(?<=<)(?=[/A-Za-z])|(?<=\{)(?=\\)", " ", cue.text)
        lines = "\n".join(textwrap.wrap(text, width, break_on_hyphens=False))
        blocks.append(f"{number}\n{_timestamp(cue.start)} --> {_timestamp(cue.end)}\n{lines}\n\n")
    path.write_text("".join(blocks), encoding="utf-8", newline="")


def _captions(utterance: Utterance) -> Iterator[Label]:
    cue: Label | None = None
    for phrase in utterance.phrases:
        words = [timed for timed in phrase.words if timed.word.text]
        length = sum(len(timed.word.text) + 1 for timed in words)
        for timed in words:
            # Rather than part a phrase, begin another cue with it.
            if cue and not _fits(cue, timed, length if timed is words[0] else len(timed.word.text)):
                yield cue
                cue = None
            text = timed.word.text + (phrase.ending.sign if timed is words[-1] else "")
            name = f"{speaker.upper()}: " if (speaker := timed.word.delivery.speaker) else ""
            before = cue.text + ("" if timed.word.joined else " ") if cue else name
            cue = Label(before + text, cue.start if cue else timed.start, timed.end)
        if cue and phrase.ending.ends_sentence:
            yield cue
            cue = None
    if cue:
        yield cue


def _fits(cue: Label, timed: TimedWord, letters: int) -> bool:
    is_near = timed.start - cue.end <= LONGEST_GAP_S and timed.end - cue.start <= LONGEST_CUE_S
    is_near &= cue.text.startswith(timed.word.delivery.speaker.upper())
    return is_near and len(cue.text) + letters <= 2 * LINE_LETTERS - 18


def _timestamp(seconds: float) -> str:
    whole, thousandths = divmod(round(seconds * 1000), 1000)
    return f"{whole // 3600:02}:{whole // 60 % 60:02}:{whole % 60:02},{thousandths:03}"
