"""Score the lips against real speakers, from the files that the command writes by default."""

import contextlib
import io
import sys
import tempfile
from pathlib import Path

import numpy as np
import soundfile
from score_lips import score

COLUMNS = ("closed", "open", "rest", "gap_r", "width_r", "onset_20ms", "onset_40ms")
GOALS = {
    "with a transcript": (0.98, 0.97, 0.97, 0.65, 0.6, 0.75, 0.92),
    "without one": (0.8, 0.95, 0.95, 0.5, 0.48),
    "with one, at 10 dB SNR": (0.9,),
    "by sounds, with no words": (),
}
# Other tools on the same clips. These figures were measured apart from this script.
PEERS = {
    "loudness alone": (0.58, 0.85, 1.0, 0.28, 0.07),
    "Rhubarb 1.14, small model": (0.77, 0.97, 0.89, 0.42, 0.44),
    "openfacefx 0.24": (0.65, 1.0, 0.71, 0.35, 0.42),
}


def score_corpus(shared: Path, corpus: str, condition: str) -> dict[str, float]:
    """Animate each clip of a corpus under one of the conditions in GOALS, and return the scores."""
    from facetalk_addon.cli import main

    recordings, rng = shared / "data" / corpus, np.random.default_rng(0)
    with tempfile.TemporaryDirectory() as folder:
        for clip in sorted(recordings.glob("*.wav")):
            audio = clip
            if "SNR" in condition:
                sound, rate = soundfile.read(clip)
                noisy = sound + rng.normal(0, sound.std() * 10 ** (-10 / 20), len(sound))
                soundfile.write(audio := Path(folder, "noisy.wav"), noisy, rate, "FLOAT")
            arguments = [f"--output={Path(folder, clip.stem + kind)}" for kind in (".csv", ".json")]
            if condition.startswith("with "):
                arguments.append(f"--script={clip.with_suffix('.txt')}")
            if condition.startswith("by sounds"):
                arguments.append("--language=de")  # Any but English.
            with contextlib.redirect_stderr(io.StringIO()) as said:
                status = main(["animate", f"--audio={audio}", *arguments])
            if status:
                sys.exit(said.getvalue())
        return score(recordings, Path(folder))


def print_row(name: str, values: tuple[float, ...]) -> None:
    print(f"{name:<28}" + "".join(f"{value:>11.3f}" for value in values), flush=True)


def measure(shared: Path) -> None:
    print(f"{'The lips, at 24 fps':<28}" + "".join(f"{column:>11}" for column in COLUMNS))
    for name, values in PEERS.items():
        print_row(f"{name} *", values)
    for condition, goals in GOALS.items():
        scores = score_corpus(shared, "speech", condition) | score_corpus(shared, "lips", condition)
        print_row(condition, tuple(scores[column] for column in COLUMNS))
        if goals:
            print_row("  goal", goals)
    print("* Quoted, not measured in this run.")
