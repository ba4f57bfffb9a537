"""Run a Piper model: symbols in; sound, and each symbol's length, out."""

from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from ....arrays import Floats
from ....errors import FaceTalkError, InputError
from . import patch_onnx
from .voice_files import PiperVoice

LEAD_FRAMES = 1.0  # The sound runs ahead of the durations by this many frames of about 12 ms.
NOISE_SIZE = 262_147  # A prime, and enough for a sentence of 15 s before any of it repeats.
_COUNTS = {"zero": 0, "one": 1, "count": NOISE_SIZE}


class PiperModel:
    """A loaded voice with seeded noise. Make one for each line, which then always sounds alike."""

    def __init__(self, voice: PiperVoice) -> None:
        self._voice, self._rng = voice, np.random.default_rng(1)
        try:
            status = voice.model.stat()
            self._session = _load_session(voice.model, (status.st_mtime_ns, status.st_size))
        except ImportError as error:
            raise FaceTalkError(
                f"ONNX Runtime does not load here ({error}). Use the eSpeak voice. On Windows, "
                "installing the newest Visual C++ runtime may help."
            ) from error
        except Exception as error:  # ONNX Runtime's errors have no common class.
            message = f"'{voice.model}' is damaged, or is no Piper voice. Download it again."
            raise InputError(message) from error

    def say(self, symbols: Sequence[str], slowness: float) -> tuple[Floats, Floats]:
        """Return the samples, and the sample at which each symbol starts and the last one ends."""
        path, config = self._voice.model, self._voice.config
        table, scales = config["phoneme_id_map"], config.get("inference", {})
        # A blank follows every symbol. Its time is heard as the start of the next.
        groups = [table[symbol] + table["_"] for symbol in ("^", *symbols)] + [table["$"]]
        numbers = [number for group in groups for number in group]
        noise, length = scales.get("noise_scale", 0.667), scales.get("length_scale", 1)
        inputs = {
            "input": np.array([numbers], np.int64),
            "input_lengths": np.array([len(numbers)], np.int64),
            "scales": np.array([noise, length * slowness, scales.get("noise_w", 0.8)], np.float32),
            "sid": np.array([self._voice.speaker], np.int64),
            **{name: np.array(n, np.int64) for name, n in _COUNTS.items()},
            **{f"noise{n}": self._rng.standard_normal(NOISE_SIZE, np.float32) for n in (0, 1)},
        }
        try:
            given = {wanted.name: inputs[wanted.name] for wanted in self._session.get_inputs()}
            sound, *_, lengths = (result.ravel() for result in self._session.run(None, given))
        except Exception as error:
            message = f"'{path}' does not go with its .onnx.json. Download the voice again."
            raise InputError(message) from error
        frames = lengths.sum()
        lengths = lengths * len(sound) / frames
        blanks = np.cumsum([len(group) for group in groups[:-1]]) - 1
        starts = np.cumsum(lengths)[blanks - 1] - LEAD_FRAMES * len(sound) / frames
        return sound, np.maximum(starts, 0)


@lru_cache(4)  # Loading takes as long as saying ten short lines.
def _load_session(model: Path, version: object) -> Any:
    """Load a model, patched. `version` only keeps the cache from serving a replaced file."""
    import onnxruntime

    options = onnxruntime.SessionOptions()
    options.log_severity_level = 4
    # Idle threads would take the cores from a batch's other workers.
    options.add_session_config_entry("session.intra_op.allow_spinning", "0")
    onnxruntime.disable_telemetry_events()
    altered = patch_onnx.add_noise_inputs(patch_onnx.add_duration_output(model.read_bytes()))
    return onnxruntime.InferenceSession(altered, options, ["CPUExecutionProvider"])
