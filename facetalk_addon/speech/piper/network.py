"""Run a Piper model: symbols in; sound, and each symbol's length, out."""

import re
from collections.abc import Sequence

import numpy as np

from ...arrays import Floats
from ...errors import InputError
from .store import PiperVoice

LATE = 1.0  # The sound runs this many of the model's frames, about 12 ms, ahead of its lengths.
# The node that rounds the symbols' lengths up: its output, perhaps its name, and its type.
_LENGTHS = re.compile(rb"\x12[\x01-\x7f]([!-~]+)(?:\x1a[\x00-\x7f][!-~]*)?\x22\x04Ceil")


class Network:
    def __init__(self, voice: PiperVoice) -> None:
        import onnxruntime

        self._voice = voice
        options = onnxruntime.SessionOptions()
        options.log_severity_level = 4
        onnxruntime.disable_telemetry_events()
        onnxruntime.set_seed(1)  # The model draws noise. A line must sound the same each time.
        try:
            model = _with_lengths(voice.model.read_bytes())
            self._session = onnxruntime.InferenceSession(model, options, ["CPUExecutionProvider"])
        except Exception as error:  # Its errors have no common class.
            raise InputError(
                f"'{voice.model}' is damaged, or is no Piper voice. Download it again."
            ) from error

    def say(self, symbols: Sequence[str], slowness: float) -> tuple[Floats, Floats]:
        """The samples; and at which sample each symbol starts, and the last one ends."""
        config = self._voice.config
        table, scales = config["phoneme_id_map"], config.get("inference", {})
        # A blank follows every symbol. Its time is heard as the start of the next.
        groups = [table[symbol] + table["_"] for symbol in ("^", *symbols)] + [table["$"]]
        numbers = [number for group in groups for number in group]
        inputs = {
            "input": np.array([numbers], np.int64),
            "input_lengths": np.array([len(numbers)], np.int64),
            "scales": np.array(
                [
                    scales.get("noise_scale", 0.667),
                    scales.get("length_scale", 1) * slowness,
                    scales.get("noise_w", 0.8),
                ],
                np.float32,
            ),
            "sid": np.array([self._voice.speaker], np.int64),
        }
        try:
            given = {wanted.name: inputs[wanted.name] for wanted in self._session.get_inputs()}
            sound, *_, lengths = (result.ravel() for result in self._session.run(None, given))
        except Exception as error:
            raise InputError(
                f"'{self._voice.model}' does not go with its .onnx.json. Download the voice again."
            ) from error
        frames = lengths.sum()
        lengths = lengths * len(sound) / frames
        blanks = np.cumsum([len(group) for group in groups[:-1]]) - 1
        return sound, np.maximum(np.cumsum(lengths)[blanks - 1] - LATE * len(sound) / frames, 0)


def _with_lengths(model: bytes) -> bytes:
    """Make the lengths an output. In protobuf, what is appended to a message merges into it.

    The `onnx` package would do this, but needs a newer numpy than Blender 4 has.
    """
    end = model.index(b"\x22\x04Ceil")
    match = _LENGTHS.search(model, max(0, end - 300), end + 6)
    if match is None:
        raise ValueError("no lengths")
    addition = match[1]
    for tag in b"\x0a\x62\x3a":  # A name, in the graph's outputs, in the model.
        addition = bytes([tag, len(addition)]) + addition
    return model + addition
