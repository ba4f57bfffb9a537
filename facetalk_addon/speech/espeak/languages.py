"""The languages, and eSpeak's voices for them."""

import difflib
from functools import cache

from ...errors import InputError
from ..phonetics.language_tags import normalize_tag
from . import espeak_client

VARIANTS = {
    "male": "",
    "female": "f3",
    **{name: name for name in ("m1", "m2", "m3", "m4", "m7", "f1", "f2", "f3", "f4", "f5")},
    **{name: name for name in ("whisper", "croak", "klatt")},
}
# eSpeak's `cmn` reads pinyin as English; its pinyin voice reads characters too.
_PREFERRED = {
    "en": "en-us",
    "zh": "cmn-latn-pinyin",
    "cmn": "cmn-latn-pinyin",
    "zh-hk": "yue",
}


def language_names() -> dict[str, str]:
    """Each language's name, by its tag."""
    named = {
        next(iter(tags)).lower(): name for name, _, tags in reversed(espeak_client.espeak_voices())
    }
    return dict(sorted(named.items()))


def known_tag(tag: str) -> str | None:
    """'en_US' as 'en-us'. A region with no voice of its own is dropped."""
    short = normalize_tag(tag.strip())
    while short not in _voice_files() and "-" in short:
        short = short.rpartition("-")[0]
    return short if short in _voice_files() else None


def language_tag(tag: str) -> str:
    if known := known_tag(tag):
        return known
    tags = {
        name.lower().partition(" (")[0]: short for short, name in reversed(language_names().items())
    }
    tags |= {"english": "en", "chinese": "zh", "mandarin": "zh", "french": "fr"}
    near = difflib.get_close_matches(tag.lower(), tags, 1, 0.75)
    hint = f"Did you mean '{tags[near[0]]}'? " if near else ""
    raise InputError(f"Unknown language '{tag}'. {hint}`facetalk voices` lists the languages.")


def split_voice(voice: str | None) -> tuple[str | None, str | None]:
    """The language and the variant that a voice id names. Either may be left open."""
    engine, _, name = (voice or "espeak").lower().partition(":")
    language, _, variant = ("", "", name) if name in VARIANTS else name.partition("+")
    if (
        engine != "espeak"
        or (variant and variant not in VARIANTS)
        or language not in {"", *_voice_files()}
    ):
        raise InputError(
            f"Unknown voice '{voice}'. Try 'espeak', 'espeak:female' or 'espeak:de+male'. "
            "`facetalk voices` lists them all."
        )
    return language or None, variant or None


def espeak_name(language: str, voice: str | None) -> str:
    """A voice keeps its own dialect where it speaks the language asked for."""
    own, variant = split_voice(voice)
    tag = language_tag(language)
    if own and own.partition("-")[0] == tag:
        tag = own
    suffix = VARIANTS[variant or "male"]
    return _voice_files()[tag] + (f"+{suffix}" if suffix else "")


@cache
def _voice_files() -> dict[str, str]:
    ranked = [
        (rank, tag.lower(), file)
        for _, file, tags in espeak_client.espeak_voices()
        for tag, rank in tags.items()
    ]
    files = {tag: file for _, tag, file in sorted(ranked, reverse=True)}
    return files | {tag: files[better] for tag, better in _PREFERRED.items()}
