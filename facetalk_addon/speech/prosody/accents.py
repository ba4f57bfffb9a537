"""Find the accents, which fall on the stressed vowels of content words and emphasized words."""

from collections.abc import Iterable

from ..phonetics import ipa
from ..utterance import Accent, TimedPhrase, TimedWord

TONAL_LANGUAGES = {"zh", "cmn", "yue", "hak", "vi", "th", "my", "shn"}
# In other languages the voice's own stress marks decide: it leaves such words unstressed.
FUNCTION_WORDS = {
    "en": """a an the and or but so if as than that of in on at to for from by with into onto about
        i me my you your he him his she her it its we us our they them their there am is are was
        were be been being do does did have has had will would shall should can could may might
        must i'm i've i'll i'd you're you've you'll he's she's it's we're we've we'll they're
        that's there's some any which who""",
    "de": """der die das den dem des ein eine einen einem einer eines und oder aber dass als wie zu
        in im an am auf aus bei mit nach von vom vor für um zum zur ich du er sie es wir ihr mich
        dich sich mir dir ihm ihn uns bin bist ist sind war waren hat habe haben wird werden""",
    "zh": "的 了 是 在 和 也 就 吗 呢 吧 啊 个 着 们 我 你 他 她 它 得 地",
}
_FUNCTION_WORDS = {language: set(words.split()) for language, words in FUNCTION_WORDS.items()}


def find_accents(phrases: Iterable[TimedPhrase]) -> tuple[Accent, ...]:
    return tuple(filter(None, (_accent(word) for phrase in phrases for word in phrase.words)))


def _accent(timed: TimedWord) -> Accent | None:
    word, language = timed.word, timed.word.delivery.base_language
    vowels = [phone for phone in timed.phones if ipa.is_vowel(phone.ipa)]
    if not vowels or word.accent is False:
        return None
    vowel = max(vowels, key=lambda phone: phone.stress)
    is_function_word = word.text.lower().replace("’", "'") in _FUNCTION_WORDS.get(language, ())
    matters = not is_function_word and (vowel.stress == 2 or language in _FUNCTION_WORDS)
    if not (matters or word.accent or word.delivery.emphasis):
        return None
    return Accent(vowel.start, vowel.end, word.delivery.emphasis, language in TONAL_LANGUAGES)
