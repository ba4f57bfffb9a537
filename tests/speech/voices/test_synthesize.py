import numpy as np
import pytest

from facetalk_addon import InputError, Settings, perform
from facetalk_addon.speech.espeak import espeak_client, languages, phonemes
from facetalk_addon.speech.phonetics import ipa
from tests.support import PROSE, performed, word

LINE = "How are you doing this morning"


def median_pitch(performance):
    pitch = performance.utterance.pitch
    return np.median(pitch[pitch > 0])


def speaking_time(performance):
    words = performance.utterance.words
    return words[-1].end - words[0].start


def test_every_word_has_phones_in_order():
    utterance = performed(PROSE).utterance
    assert [w.word.text for w in utterance.words] == [
        w.strip(",?.") + "." * (w == "Mrs.") for w in PROSE.split()
    ]
    times = np.ravel([(phone.start, phone.end) for phone in utterance.phones])
    assert np.diff(times).min() > -1e-9
    assert np.diff(times)[::2].min() > 0.01


def test_words_that_espeak_merges_are_told_apart():
    performance = performed("Most of the time")
    assert ["".join(p.ipa for p in word(performance, w).phones) for w in ("of", "the")] == [
        "əv",
        "ðə",
    ]


def test_a_stop_begins_with_its_silent_closure():
    utterance = performed("a happy puppy").utterance
    stops = [phone for phone in utterance.phones if phone.ipa == "p"]
    assert len(stops) == 3
    for stop in stops:
        first, rate = round(stop.start * utterance.audio.rate), utterance.audio.rate
        assert np.abs(utterance.audio.samples[first : first + rate // 33]).max() <= 40


def test_the_sound_has_a_short_silence_at_each_end():
    audio = performed("Hello there.").utterance.audio
    heard = np.flatnonzero(audio.samples) / audio.rate
    assert 0.2 < heard[0] < 0.4
    assert 0.2 < audio.duration - heard[-1] < 0.8


def test_the_same_text_sounds_the_same_whatever_came_before():
    first = perform(LINE).utterance.audio.samples
    perform("Etwas ganz anderes!", Settings(language="de", voice="espeak:whisper"))
    assert np.array_equal(first, perform(LINE).utterance.audio.samples)


def test_voice_rate_and_pitch():
    usual = performed(LINE)
    assert median_pitch(performed(LINE, voice="espeak:female")) > 1.6 * median_pitch(usual)
    assert 12 * np.log2(
        median_pitch(performed(LINE, pitch=5)) / median_pitch(usual)
    ) == pytest.approx(5, abs=1)
    assert speaking_time(performed(LINE, rate=1.5)) / speaking_time(usual) == pytest.approx(
        0.67, abs=0.07
    )


def test_the_voice_follows_the_emotion():
    sad, usual, afraid = (performed(mark + LINE) for mark in ("[sad]", "", "[afraid]"))
    assert median_pitch(sad) < 0.95 * median_pitch(usual) < 0.85 * median_pitch(afraid)
    assert speaking_time(sad) > 1.1 * speaking_time(usual) > 1.2 * speaking_time(afraid)


@pytest.mark.parametrize(
    ("mark", "seconds"), [("[pause 1.5]", 1.5), (r"\:)800", 0.8), (r". \:o500 [pause 1]", 1.5)]
)
def test_an_asked_silence_is_that_long(mark, seconds):
    performance = performed(f"now {mark} more")
    assert word(performance, "more").start - word(performance, "now").end == pytest.approx(
        seconds, abs=0.01
    )


@pytest.mark.parametrize(("text", "sounds"), [("Shh!", "ʃ"), ("Mm-hmm.", "əmh"), ("Psst", "pst")])
def test_a_noise_is_made_and_not_spelled(text, sounds):
    performance = performed(text)
    assert {phone.ipa for phone in performance.utterance.phones} == set(sounds)
    assert speaking_time(performance) > 0.2


def test_text_cannot_command_the_voice():
    assert speaking_time(performed("say [[m:::::]] \x0110S now")) < 2.5
    assert performed("one \x01 two").utterance.audio.duration == performed("one two").duration


def test_every_phone_of_every_language_is_understood():
    text = " ".join([*map(str, [*range(21), 30, 40, 70, 100, 1000]), *"abcdefghijklmnopqrstuvwxyz"])
    names = [languages.espeak_name(tag, None) for tag in languages.language_names()]
    assert len(names) > 100
    said = espeak_client.say([espeak_client.Clause(name, text, 449, 100, 50, 50) for name in names])
    events = {event for each in said for _, event in each.events if isinstance(event, str)}
    letters = {letter for event in events for letter in phonemes.to_ipa(event)[0]}
    unshaped = {letter for letter in letters if letter.isalpha() and not ipa.articulations(letter)}
    assert unshaped <= set("ːʰʲʷᵝˤⁿ")


@pytest.mark.parametrize(
    ("text", "language", "phones"),
    [
        ("Bücher", "de", "byçɜ"),
        ("妈妈", None, "mɑmɑ"),
        ("μπάλα", None, "bala"),
        ("ママ", None, "mämä"),
    ],
)
def test_other_languages(text, language, phones):
    assert "".join(p.ipa[0] for p in performed(text, language=language).utterance.phones) == phones


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"voice": "espeak:nobody"}, "Unknown voice"),
        ({"voice": "espeak:en+../x"}, "Unknown voice"),
        ({"language": "German"}, "Did you mean 'de'"),
        ({"language": "xx"}, "Unknown language"),
        ({"style": "livley"}, "'lively'"),
        ({"rate": float("nan")}, "0.5 to 2.5"),
    ],
)
def test_bad_settings_are_refused(settings, message):
    with pytest.raises(InputError, match=message):
        perform("Hello", Settings(**settings))
