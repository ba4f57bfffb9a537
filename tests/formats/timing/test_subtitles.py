import numpy as np
import pytest
import soundfile
import srt

from facetalk_addon import FaceTalkWarning, InputError, Settings, perform, read_script
from facetalk_addon.errors import collect_warnings
from facetalk_addon.formats.registry import ReadOptions
from facetalk_addon.formats.timing import subtitles
from facetalk_addon.motion.channels import JAW
from tests.support import during, events, performed, shared, starts, take, word

LINE = "The quick brown fox jumps over the dog."


def cues(*rows):
    def stamp(seconds):
        return f"00:{seconds // 60:02.0f}:{seconds % 60:06.3f}".replace(".", ",")

    return "".join(
        f"{n}\n{stamp(a)} --> {stamp(b)}\n{x}\n\n" for n, (a, b, x) in enumerate(rows, 1)
    )


def said(text, speaker=None):
    return [cue.text for cue in subtitles.read(text, ReadOptions(speaker=speaker)).cues]


def test_each_cue_is_heard_at_its_time_and_the_mouth_rests_between():
    acted = perform(cues((0, 2, "Hello."), (7.123, 12, LINE), (70, 72, "[wink] Goodbye.")))
    firsts = [word(acted, text).start for text in ("Hello", "The", "Goodbye")]
    assert firsts == pytest.approx([0, 7.123, 70], abs=1e-6)
    audio = acted.utterance.audio
    loud = np.flatnonzero(np.abs(audio.samples[2 * audio.rate :]) > 300)[0] / audio.rate + 2
    assert loud == pytest.approx(7.123, abs=0.06)
    assert during(acted, JAW, 13, 69).max() < 0.01
    assert 69 < events(acted, "wink")[0].start < 70.2
    natural = word(performed(LINE), "dog").end - 0.25
    assert word(acted, "dog").end - 7.123 == pytest.approx(natural, rel=0.05)


def test_a_cue_is_said_faster_if_it_must_be():
    acted = perform(cues((1, 2.6, LINE), (2.6, 4, "Next.")))
    assert 2.35 < word(acted, "dog").end <= 2.6 == pytest.approx(word(acted, "Next").start)


def test_one_that_still_overruns_is_whole_and_reported():
    with pytest.warns(FaceTalkWarning, match="at 0:01.0 overruns"):
        acted = perform(cues((1, 1.3, LINE), (5, 6, "Next.")))
    assert len(acted.utterance.words) == 9 and word(acted, "Next").start == pytest.approx(5)


def test_only_what_is_said_is_said():
    text = cues(
        (1, 2, "{\\an8}<i>It was</i> <font color=red>1984</font>\n&amp; cold"),
        (2, 3, "- [door slams] Who?\n- ANNA: [sad] (SIGHS) Me (I think)."),
        (3, 4, "♪ (music) ♪"),
        (4, 4, "Hidden"),
        (5, 6, "42"),
        (6, 7, "2 < 3"),
    )
    assert said(text) == ["It was 1984 & cold", "Who?\n[sad]  Me (I think).", "42", "2 < 3"]
    assert said(text, "anna") == ["[sad]  Me (I think)."]


@pytest.mark.parametrize(
    "change",
    [
        lambda text: text.replace("\n\n", "\n"),
        lambda text: text.replace("\n", "\n\n"),
        lambda text: text.replace("\n", "  \n"),
        lambda text: text.replace(",000", ".0").replace(" --> ", "–>"),
        lambda text: "\n".join(x for x in text.split("\n") if x not in ("1", "2", "3")),
        lambda text: "WEBVTT\n\n" + text.replace("\n2\n", "\nNOTE 9\n\nthe second\n"),
    ],
)
def test_a_cue_that_is_a_number_is_not_a_counter(change):
    found = subtitles.read(
        change(cues((1, 2, "10"), (2, 3, "Then\n20"), (3, 4, "30"))), ReadOptions()
    )
    assert [(x.start, x.text) for x in found.cues] == [(1, "10"), (2, "Then 20"), (3, "30")]


def test_broken_times_are_not_read_aloud():
    with pytest.raises(InputError, match="Line 6"):
        perform(cues((1, 2, "One"), (3, 4, "Two")).replace("00:00:04", "00:00:O4"))


def test_real_subtitles():
    folder = shared("data/formats")
    for file in (*folder.glob("srt/*"), *folder.glob("webvtt/*")):
        text = read_script(file)
        with collect_warnings() as notes:
            acted = perform(text, Settings(language="fr" if "_fr" in file.name else None))
        wanted = [cue.start for cue in subtitles.read(text, ReadOptions()).cues]
        if file.name.startswith(("aeneas", "bom", "whisper_words_fr.s")):
            assert wanted == pytest.approx([c.start.total_seconds() for c in srt.parse(text)])
        late = np.abs(np.subtract.outer(wanted, starts(acted))).min(axis=1).max()
        assert late < 0.001 or ("capability" in file.name and "overrun" in notes[0]), file
    rolling = said(read_script(folder / "webvtt/youtube_dl.vtt"))
    assert rolling == ["yeah", "what", "this will happen is I'm telling"]


@pytest.fixture
def scene_of_three(tmp_path):
    """Three real sentences, at 1, 9 and 17 s, and when each one's words are said."""
    takes = [
        take(f"speech/{file.stem}") for file in sorted(shared("data/speech").glob("*.wav"))[:3]
    ]
    sound = np.zeros(24 * 16000)
    for number, (path, _) in enumerate(takes):
        samples, rate = soundfile.read(path)
        sound[(1 + 8 * number) * rate :][: len(samples)] = samples
    soundfile.write(tmp_path / "a.wav", sound, 16000)
    truth = [starts(perform(text, audio=path)) + 1 + 8 * n for n, (path, text) in enumerate(takes)]
    return tmp_path / "a.wav", [text for _, text in takes], truth


def test_with_a_recording_each_cue_is_the_transcript_of_its_part(scene_of_three):
    sound, texts, truth = scene_of_three
    text = cues((1.2, 6, f"ANNA: {texts[0]}"), (17.2, 22, texts[2]))
    acted = perform(text, audio=sound)
    assert np.median(np.abs(starts(acted) - np.r_[truth[0], truth[2]])) < 0.015
    assert during(acted, JAW, 9, 13).max() > 0.25
    assert during(perform(text, Settings(speaker="Anna"), audio=sound), JAW, 8, 23).max() < 0.01


def test_a_wrong_cue_spoils_no_other(scene_of_three):
    sound, texts, truth = scene_of_three
    text = cues(
        (1, 6, "Purple monkeys juggle seventeen wobbly pianos upstairs."), (17, 22, texts[2])
    )
    with pytest.warns(FaceTalkWarning, match="does not fit the recording at 0 s"):
        acted = perform(text, audio=sound)
    assert starts(acted) == pytest.approx(truth[2], abs=0.08)
    assert during(acted, JAW, 1, 5).max() > 0.25
