import difflib
import json

import numpy as np
import parselmouth
import pytest
import soundfile
from parselmouth.praat import call

from facetalk_addon import FaceTalkWarning, Settings, export, perform
from facetalk_addon.motion.channels import HEAD, JAW, SEAL
from facetalk_addon.speech.recognition import transcribe
from facetalk_addon.speech.recognition.recognizer import Transcript
from tests.support import (
    PROSE,
    during,
    events,
    figure,
    frames_of,
    performed,
    shared,
    starts,
    take,
    word,
)

LINE = "speech/dr1-fvmh0_sa1"  # She had your dark suit in greasy wash water all year.


@pytest.fixture
def heard(tmp_path):
    def heard(samples, text="", rate=16000, **settings):
        soundfile.write(tmp_path / "take.wav", samples, rate, "FLOAT")
        return perform(text, Settings(**settings), audio=tmp_path / "take.wav")

    return heard


@pytest.fixture(scope="module")
def line():
    path, text = take(LINE)
    return soundfile.read(path)[0], text, perform(text, audio=path)


def synthetic(text, **settings):
    said = performed(text, **settings)
    return said, said.utterance.audio.samples / 32768, said.utterance.audio.rate


@pytest.mark.parametrize(
    ("text", "language"),
    [
        ('Dr. Zyxtrabolian paid $25 for "Klaatu\'s map" in 1984, said NASA.', "en"),
        ("Bonjour, papa mange beaucoup de pommes.", "fr"),
        ("Мама мыла раму, а папа пил молоко.", "ru"),
        ("wǒ de bàba māma bù mǎi miànbāo", "zh"),
    ],
)
def test_names_numbers_and_other_languages_align(heard, text, language):
    said, samples, rate = synthetic(text, language=language)
    found = heard(samples, text, rate, language=language)
    assert [w.word.text for w in found.utterance.words] == [
        w.word.text for w in said.utterance.words
    ]
    assert np.percentile(np.abs(starts(found) - starts(said)), 80) < 0.06
    seal = found.on_frames()[SEAL]
    assert np.mean([seal[frames].max() > 0.95 for frames in frames_of(said, "pbm")]) >= 0.85


def test_words_that_were_not_said_are_left_out(heard, line):
    samples, text, exact = line
    found = heard(samples, text.replace("dark", "dark purple").replace("all", "nearly all"))
    assert [w.word.text for w in found.utterance.words] == text[:-1].split()
    # Passing over a word takes a few frames from the next.
    assert starts(found) == pytest.approx(starts(exact), abs=0.07)


def test_words_that_were_not_written_still_move_the_mouth(heard, line, tmp_path):
    samples, text, exact = line
    found = heard(samples, text.replace("dark ", "").replace("wash ", ""))
    assert starts(found) == pytest.approx(np.delete(starts(exact), [3, 7]), abs=0.08)
    dark = word(exact, "dark")
    assert during(found, JAW, dark.start, dark.end).max() > 0.2
    export(found, tmp_path / "a.json")
    assert all(each["text"] for each in json.loads((tmp_path / "a.json").read_bytes())["words"])


def test_half_a_transcript_is_not_a_wrong_one(heard, line):
    samples, _, exact = line
    with pytest.warns(FaceTalkWarning, match="lacks some speech"):
        found = heard(samples, "[sad] She had your dark suit")
    assert starts(found) == pytest.approx(starts(exact)[:5], abs=0.05)
    assert events(found, "emotion")


@pytest.mark.parametrize("silence", ["[pause 20]", "\\:)5000"])
def test_a_written_pause_does_not_delay_the_marks_after_it(heard, line, silence):
    samples, text, exact = line
    found = heard(samples, text.replace("greasy", f"{silence} [wink] greasy"))
    assert events(found, "wink")[0].peak == pytest.approx(word(exact, "greasy").start, abs=0.4)


def test_a_trimmed_take_uses_its_part_of_the_transcript(heard, line):
    samples, text, exact = line
    with pytest.warns(FaceTalkWarning, match="5 words were not heard.*She had"):
        found = heard(samples[round(word(exact, "in").start * 16000) :], text)
    assert [w.word.text for w in found.utterance.words] == text[:-1].split()[5:]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "text", "language"),
    [
        (LINE, "[angry] My brother bumped a big bomb into the pump.", None),
        (LINE, "Hello", None),
        ("languages/de/emodb_03a01Nc", "Das will sie am Mittwoch abgeben.", "de"),
        ("languages/zh/aishell1_BAC009S0724W0121", "也成为地方政府的眼中钉", None),
    ],
)
def test_a_wrong_transcript_is_reported_and_not_used(name, text, language):
    path, _ = take(name)
    with pytest.warns(FaceTalkWarning, match="does not fit"):
        found = perform(text, Settings(language=language), audio=path)
    alone = perform(
        "", Settings(language=language or ("en" if text.isascii() else "zh")), audio=path
    )
    assert found.utterance.phones == alone.utterance.phones != []
    assert not events(found, "emotion")


def test_what_was_heard_can_be_given_back_as_the_transcript():
    path, text = take("speech/dr5-mbgt0_sx261")
    alone = perform(audio=path)
    assert difflib.SequenceMatcher(None, alone.heard, text).ratio() > 0.8
    again = perform(alone.heard, audio=path)
    assert again.heard is None
    assert starts(again) == pytest.approx(starts(alone), abs=0.03)


def test_marks_direct_the_acting_with_or_without_words(heard, line):
    samples, text, _ = line
    marked = heard(samples, text.replace("greasy", "[nod] *greasy*") + " :-)")
    assert [e.name for e in events(marked, "emotion")] == ["happy"]
    greasy = word(marked, "greasy")
    assert greasy.start - 0.4 < events(marked, "emphasis")[0].peak < greasy.end
    assert [e.name for e in events(heard(samples, "[sad]"), "emotion")] == ["sad"]


def test_a_long_pause_inside_a_sentence_is_a_word_search(heard, line):
    samples, text, exact = line
    cut = round(word(exact, "greasy").start * 16000)
    found = heard(np.r_[samples[:cut], np.zeros(20000), samples[cut:]], text)
    (search,) = events(found, "word_search")
    assert search.start == pytest.approx(cut / 16000, abs=0.1)
    assert during(found, JAW, search.start + 0.35, search.start + 0.8).max() < 0.02


@pytest.mark.slow
@pytest.mark.parametrize(
    "text", ["I think that we should, um, take the other road.", "It was, um, rather late by then."]
)
def test_an_unwritten_um_is_a_word_search(heard, neural, text):
    said = perform(text)
    audio, um = said.utterance.audio, word(said, "um")
    found = heard(audio.samples / 32768, text.replace(", um,", ""), audio.rate)
    assert any(e.start <= um.start + 0.1 and um.end <= e.end for e in events(found, "word_search"))


@pytest.mark.slow
@pytest.mark.parametrize("has_text", [True, False])
def test_a_sung_vowel_holds(heard, line, has_text):
    samples, text, exact = line
    vowel = word(exact, "dark").phones[1]
    start = (vowel.start + vowel.end) / 2 - 0.02
    sound = call(parselmouth.Sound(samples, 16000), "To Manipulation", 0.01, 75, 500)
    lengths, tune = (call(f"Create {kind}Tier", "a", 0, 9) for kind in ("Duration", "Pitch"))
    for time, factor in (0, 1), (0.001, 75), (0.04, 75), (0.041, 1):
        call(lengths, "Add point", start + time, factor)
    for time in np.arange(0, 4, 0.02):
        call(tune, "Add point", time, 260 + 8 * np.sin(35 * time))
    call([sound, lengths], "Replace duration tier")
    call([sound, tune], "Replace pitch tier")
    found = heard(call(sound, "Get resynthesis (overlap-add)").values[0], text * has_text)
    assert during(found, JAW, start + 0.3, start + 2.7).min() > 0.15


def breath(rng):
    return np.convolve(rng.normal(size=8000), [1, 1, 0, -1, -1], "same") * np.hanning(8000)


NOT_SPEECH = {
    "silence": lambda rng: np.zeros(32000),
    "hiss": lambda rng: rng.normal(0, 0.1, 32000),
    "hum": lambda rng: np.sin(np.arange(32000) * np.pi * 240 / 16000) + rng.normal(0, 0.01, 32000),
    "beep": lambda rng: np.pad(np.sin(np.arange(8000) * np.pi * 880 / 16000), 12000),
    "breath": lambda rng: np.pad(breath(rng), 12000) + rng.normal(0, 0.001, 32000),
}


@pytest.mark.parametrize("kind", NOT_SPEECH)
def test_with_no_speech_the_face_rests(heard, kind):
    with pytest.warns(FaceTalkWarning, match="No speech"):
        found = heard(0.1 * NOT_SPEECH[kind](np.random.default_rng(0)))
    assert (found.duration, found.channels[JAW].max()) == (2, 0)


@pytest.mark.slow
@pytest.mark.parametrize("has_text", [True, False])
def test_breath_and_room_noise_around_a_line_leave_the_mouth_at_rest(heard, line, has_text):
    samples, text, _ = line
    rng = np.random.default_rng(0)
    gasp = np.pad(breath(rng), 8000) * samples.std() / 4
    whole = np.r_[gasp, samples, gasp]
    found = heard(whole + rng.normal(0, samples.std() / 30, len(whole)), text * has_text)
    assert during(found, JAW, 0, 1.4).max() < 0.01
    assert during(found, JAW, len(whole) / 16000 - 1.2, 99).max() < 0.01


def test_a_crowd_behind_the_speaker_is_not_acted(heard, line):
    samples, text, exact = line
    others = sorted(shared("data/speech").glob("*.wav"))[12::11]
    crowd = sum(
        np.resize(soundfile.read(path)[0][5000:-5000], len(samples) + 32000) for path in others
    )
    found = heard(np.pad(samples, 16000) + crowd * samples.std() / crowd.std() / 4, text)
    assert np.median(np.abs(starts(found) - 1 - starts(exact))) < 0.03
    assert during(found, JAW, 0, 1.1).max() < 0.02


@pytest.mark.slow
def test_a_long_take_with_long_silences_stays_in_step_to_its_last_word(heard):
    said, samples, rate = synthetic(PROSE)
    cuts = [(pause.start + pause.end) / 2 for pause in said.utterance.pauses[3::4]]
    pieces = np.split(samples, np.rint(np.multiply(cuts, rate)).astype(int))
    found = heard(np.concatenate([np.pad(piece, (0, 20 * rate)) for piece in pieces]), PROSE, rate)
    expected = starts(said) + 20 * np.searchsorted(cuts, starts(said))
    assert np.percentile(np.abs(starts(found) - expected), 95) < 0.06
    assert starts(found)[-1] == pytest.approx(expected[-1], abs=0.06)
    assert all(search.end - search.start < 4 for search in events(found, "word_search"))


@pytest.mark.slow
@pytest.mark.parametrize("language", ["de", "zh", "el"])
def test_in_other_languages_the_lips_shut_where_the_sound_dips(language):
    dips = []
    for path in sorted(shared(f"data/languages/{language}").glob("*.wav")):
        text = path.with_suffix(".txt").read_text(encoding="utf-8")
        found = perform(text, Settings(language=language), audio=path)
        assert all(timed.word.text for timed in found.utterance.words)
        level = found.utterance.loudness
        for phone in (p for p in found.utterance.phones if p.ipa[0] in "pb"):
            first, last = round(phone.start * 100), round(phone.end * 100)
            dips.append(level[max(0, first - 10) : last + 10].max() - level[first : last + 1].min())
    assert np.median(dips) > 12
    assert min(dips) > 5


def emotion(actor, name, before="", **settings):
    path, text = take(f"languages/emotion/ravdess_actor{actor}_{name}")
    return perform(before + text, Settings(**settings), audio=path)


@pytest.mark.parametrize(
    ("actor", "ratios", "agitations"),
    [
        ("01", (1.7, 1.7), {"neutral": -0.01, "sad": 0.03, "angry": 1.0}),
        ("03", (1.8, 1.4), {"neutral": 0.05, "sad": 0.28, "angry": 0.77}),
    ],
)
def test_an_angry_take_moves_more_than_a_sad_one(actor, ratios, agitations):
    angry, sad = (emotion(actor, name) for name in ("angry", "sad"))
    for channels, ratio in zip(([JAW], HEAD), ratios, strict=True):
        travel = [sum(np.abs(np.diff(p.channels[c])).sum() for c in channels) for p in (angry, sad)]
        found = figure(f"{channels[0]}, angry against sad", travel[0] / travel[1])
        assert found == pytest.approx(ratio, abs=0.2)
    for name, acted in {"neutral": emotion(actor, "neutral"), "sad": sad, "angry": angry}.items():
        found = figure(f"agitation, {name}", acted.agitation)
        assert found == pytest.approx(agitations[name], abs=0.1)


def test_the_voice_offers_a_mood_and_any_mark_overrides_it():
    assert not events(plain := emotion("01", "angry"), "mood")
    shown = emotion("01", "angry", voice_mood=True)
    assert [mood.name for mood in events(shown, "mood")] == ["agitated"]
    assert shown.channels["corrugator_left"].max() > plain.channels["corrugator_left"].max() + 0.1
    for mark in "[neutral] ", "[sad] ", ":-) ":
        assert not events(emotion("01", "angry", mark, voice_mood=True), "mood")


def test_a_new_recognizer_gives_the_words_and_language_and_the_aligner_times_them(
    tmp_path, monkeypatch
):
    class German:
        def can_recognize(self, language):
            return language in (None, "de")

        def recognize(self, audio, frames, language, progress):
            return Transcript("guten Morgen mein Bruder", "de")

    said = perform("Guten Morgen, mein Bruder.", Settings(language="de"))
    export(said, tmp_path / "a.wav")
    monkeypatch.setattr(transcribe, "RECOGNIZERS", [German(), *transcribe.RECOGNIZERS])
    words = perform(audio=tmp_path / "a.wav").utterance.words
    assert {timed.word.delivery.language for timed in words} == {"de"}
    starts = [timed.start for timed in said.utterance.words]
    assert [timed.start for timed in words] == pytest.approx(starts, abs=0.08)
    assert "Bruder" not in perform("", Settings(language="en"), audio=tmp_path / "a.wav").heard
