"""The languages, and eSpeak's voices for them."""

from functools import cache

from ...errors import InputError, did_you_mean
from ..phonetics.language_tags import normalize_tag
from .espeak_client import espeak_voices

VARIANTS = {
    "male": "",
    "female": "f3",
    **{name: name for name in ("m1", "m2", "m3", "m4", "m7", "f1", "f2", "f3", "f4", "f5")},
    **{name: name for name in ("whisper", "croak", "klatt")},
}
# eSpeak's `cmn` reads pinyin as English; its pinyin voice reads characters too.
_PREFERRED = {"en": "en-us", "zh": "cmn-latn-pinyin", "cmn": "cmn-latn-pinyin", "zh-hk": "yue"}


def language_names() -> dict[str, str]:
    """Return each language's name, by its tag."""
    voices = reversed(espeak_voices())
    return dict(sorted({next(iter(tags)).lower(): name for name, _, tags in voices}.items()))


def known_tag(tag: str) -> str | None:
    """Return a tag as eSpeak knows it, less any region that it lacks, or None if it is unknown."""
    short = normalize_tag(tag.strip())
    while short not in _voice_files() and "-" in short:
        short = short.rpartition("-")[0]
    return short if short in _voice_files() else None


def language_tag(tag: str) -> str:
    """Return `known_tag(tag)`, or raise an InputError that suggests a language."""
    if known := known_tag(tag):
        return known
    names = reversed(language_names().items())
    tags = {name.lower().partition(" (")[0]: short for short, name in names}
    tags |= {"english": "en", "chinese": "zh", "mandarin": "zh", "french": "fr"}
    hint = did_you_mean(tag.lower(), tags, 0.75)
    raise InputError(f"Unknown language '{tag}'.{hint} `facetalk voices` lists the languages.")


def split_voice(voice: str | None) -> tuple[str | None, str | None]:
    """Return the language and the variant that a built-in voice's id names, or None for either."""
    engine, _, name = (voice or "espeak").lower().partition(":")
    language, _, variant = ("", "", name) if name in VARIANTS else name.partition("+")
    is_known = language in {"", *_voice_files()} and variant in {"", *VARIANTS}
    if engine != "espeak" or not is_known:
        raise InputError(
            f"Unknown voice '{voice}'. Try 'espeak', 'espeak:female' or 'espeak:de+male'. "
            "`facetalk voices` lists them all."
        )
    return language or None, variant or None


def espeak_name(language: str, voice: str | None) -> str:
    """Return eSpeak's name for a voice in a language. It keeps its own dialect of that language."""
    own, variant = split_voice(voice)
    tag = language_tag(language)
    if own and own.partition("-")[0] == tag:
        tag = own
    suffix = VARIANTS[variant or "male"]
    return _voice_files()[tag] + (f"+{suffix}" if suffix else "")


@cache
def _voice_files() -> dict[str, str]:
    """Return the best of eSpeak's voice files for each language tag."""
    voices = espeak_voices()
    ranked = [(rank, tag.lower(), file) for _, file, tags in voices for tag, rank in tags.items()]
    files = {tag: file for _, tag, file in sorted(ranked, reverse=True)}
    return files | {tag: files[better] for tag, better in _PREFERRED.items()}
