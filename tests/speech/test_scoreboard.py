"""The lips against real speakers, scored from the files that the command writes."""

import numpy as np
import pytest
import soundfile

from facetalk_addon.cli import main
from scripts import score_lips
from tests.support import shared


def scored(tmp_path, folder, *, transcript, step=1, snr=None):
    chosen, rng = tmp_path / "recordings", np.random.default_rng(0)
    chosen.mkdir()
    for wav in sorted(shared(f"data/{folder}").glob("*.wav"))[::step]:
        for file in wav.parent.glob(f"{wav.stem}.*"):
            (chosen / file.name).symlink_to(file)
        if snr:
            sound, rate = soundfile.read(wav)
            noise = rng.normal(0, sound.std() * 10 ** (-snr / 20), len(sound))
            soundfile.write(tmp_path / "noisy.wav", sound + noise, rate, "FLOAT")
        arguments = ["--audio", tmp_path / "noisy.wav" if snr else wav]
        arguments += ["--script", wav.with_suffix(".txt")] * transcript
        arguments += ["-o", tmp_path / f"{wav.stem}.csv", "-o", tmp_path / f"{wav.stem}.json"]
        assert main(["animate", *map(str, arguments)]) == 0
    return score_lips.score(chosen, tmp_path, 24)


@pytest.mark.parametrize(
    ("folder", "options", "least"),
    [
        (
            "speech",
            {},
            {"closed": 0.98, "open": 0.97, "rest": 0.97, "onset_20ms": 0.77, "onset_40ms": 0.93},
        ),
        ("lips", {"step": 2}, {"gap_r": 0.65, "width_r": 0.6}),
        ("speech", {"step": 3, "snr": 10}, {"closed": 0.9, "open": 0.95, "rest": 0.95}),
        ("speech", {"step": 6, "transcript": False}, {"closed": 0.8, "open": 0.95, "rest": 0.95}),
        ("lips", {"step": 4, "transcript": False}, {"gap_r": 0.5, "width_r": 0.48}),
    ],
)
@pytest.mark.thorough
def test_the_lips_follow_real_speakers(tmp_path, capsys, folder, options, least):
    score = scored(tmp_path, folder, **{"transcript": True, **options})
    assert {name: score[name] for name in least if score[name] < least[name]} == {}
    assert "warning" not in capsys.readouterr().err
