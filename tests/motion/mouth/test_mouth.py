from dataclasses import replace

import numpy as np
import pytest

from facetalk_addon.motion.agitation import agitation
from facetalk_addon.motion.channels import (
    FLARE,
    JAW,
    ROUND,
    SEAL,
    SPREAD,
    TONGUE_OUT,
    TONGUE_UP,
    TUCK,
)
from facetalk_addon.motion.mouth import effort, segments
from facetalk_addon.motion.mouth.visemes import shape_of
from facetalk_addon.speech.phonetics import ipa
from tests.support import PROSE, during, frames_of, performed, word


def at(text, letter, channel):
    performance = performed(text, style="lips")
    phone = next(phone for phone in performance.utterance.phones if phone.ipa[0] == letter)
    return during(performance, channel, phone.start, phone.end).mean()


def test_every_ipa_letter_has_a_shape():
    assert all(len(shape_of(part).targets) == 6 for part in ipa.LETTERS.values())


def test_a_consonant_takes_the_lips_of_its_vowel():
    assert at("cool", "k", ROUND) > 0.5 > 0.05 > at("key", "k", ROUND)
    assert at("key", "k", SPREAD) > 0.3 > 0.1 > at("cool", "k", SPREAD)


@pytest.mark.parametrize(
    ("text", "letter", "channel", "least"),
    [
        ("father", "ɑ", JAW, 0.33),
        ("food", "u", ROUND, 0.7),
        ("feet", "i", SPREAD, 0.5),
        ("a shy", "ʃ", FLARE, 0.5),
        ("a thought", "θ", TONGUE_OUT, 0.7),
        ("a law", "l", TONGUE_UP, 0.6),
    ],
)
def test_each_sound_makes_its_shape(text, letter, channel, least):
    assert at(text, letter, channel) > least


def test_the_teeth_meet_for_a_sibilant_between_open_vowels():
    performance = performed("ah sa sa", style="lips")
    assert all(performance.on_frames()[JAW][s].min() < 0.05 for s in frames_of(performance, "s"))


@pytest.mark.parametrize("fps", [12, 23.976, 25, 50, 120])
@pytest.mark.parametrize("rate", [1, 2.5])
def test_every_closure_has_a_frame_at_any_frame_rate_and_speed(fps, rate):
    performance = performed(PROSE, fps, rate=rate, style="cartoon")
    seal = performance.on_frames()[SEAL]
    assert min(seal[frames].max() for frames in frames_of(performance, "pbm")) > 0.999


def test_neighbouring_contacts_each_get_their_frame():
    performance = performed("Obviously I have moved some vampires from my comfy home farm.")
    channels = performance.on_frames()
    seen = channels[TUCK] * (1 - channels[SEAL])
    assert min(seen[frames].max() for frames in frames_of(performance, "fv")) > 0.99


def test_the_lips_part_between_closures():
    performance = performed("Maybe mama baby bopped.")
    seal = performance.on_frames()[SEAL]
    assert max(seal[frames].min() for frames in frames_of(performance, "eɑæiə")) < 0.3


def test_the_mouth_stays_open_through_a_short_pause_and_shuts_in_a_long_one():
    def least(mark):
        performance = performed(f"ah {mark} ha")
        return during(
            performance, JAW, word(performance, "ah").end, word(performance, "ha").start
        ).min()

    assert least("[pause 0.25]") > 0.1
    assert least("[pause 0.9]") < 0.005


def test_a_louder_word_opens_wider():
    text = '<speak>dog dog <prosody volume="{0}" pitch="{1}">park</prosody> dog dog</speak>'
    opening = []
    for values in ("x-soft", "low"), ("x-loud", "high"):
        performance = performed(text.format(*values), style="lips")
        park = word(performance, "park")
        opening.append(during(performance, JAW, park.start, park.end).max())
    assert opening[1] > 1.25 * opening[0]


def test_a_bright_voice_opens_wider_whatever_the_gain():
    utterance = performed("Get out of my house").utterance
    run = segments.segments(utterance.phones)

    def efforts(**changes):
        changed = replace(utterance, **changes)
        return effort.efforts(run, changed, agitation(changed))

    assert efforts(loudness=utterance.loudness - 30) == pytest.approx(efforts())
    assert np.all(efforts(tilt=utterance.tilt + 10) > 1.1 * efforts())
