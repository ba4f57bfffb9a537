"""The sources of links: what in a Performance can drive a shape key or a property."""

from collections.abc import Collection

import numpy as np

from ..arrays import Floats
from ..motion.channels import JAW, PART_OF, SEAL, TONGUE_OUT, TUCK
from ..motion.mouth.viseme_weights import OPEN_JAW, VISEMES
from ..motion.mouth.visemes import MUSCLES
from ..motion.performance import Channels, Performance
from . import to_arkit
from .convention import parse_row

_GROUPS = {
    "jaw": "Jaw", "mouth": "Lips", "tongue": "Tongue", "cheek": "Cheeks", "nose": "Cheeks",
    "brow": "Brows", "eyeLook": "Eyes", "eye": "Lids", "wink": "Lids", "viseme": "Lips",
}  # fmt: skip
_WHOLES = [name.removesuffix("Left") for name in to_arkit.TERMS if name.endswith("Left")]
_OTHERS = ("mouthOpen", "browWorry", "winkLeft", "winkRight", *(f"viseme_{v}" for v in VISEMES))
# Each source, and the group that its curves go in.
SOURCES = {
    name: next(group for start, group in _GROUPS.items() if name.startswith(start))
    for name in (*to_arkit.TERMS, *to_arkit.LOOKS, *_WHOLES, *_OTHERS)
} | PART_OF
# What stands in for a viseme that a rig lacks. Every chain ends at "aa", or at a shut mouth.
STAND_INS = {
    "pp": "", "ff": "ee*0.2", "th": "eh*0.35", "dd": "ih*0.55", "kk": "eh*0.45",
    "ch": "oo*0.45 ee*0.4", "ss": "ee*0.6", "nn": "dd", "ll": "nn", "rr": "oo*0.55", "ww": "oo",
    "aa": "", "ae": "aa*0.6 eh*0.4", "eh": "aa*0.6", "ih": "ee*0.6 eh*0.25", "ee": "aa*0.25",
    "uh": "aa*0.45", "er": "oh*0.4 eh*0.25", "oh": "aa*0.5", "oo": "oh*0.5",
}  # fmt: skip


def source_values(performance: Performance, eyes_deg: Floats, linked: Collection[str]) -> Channels:
    """Return each source's value, from 0 to 1, on each frame.

    `linked` names the sources that the rig has. They make up for those that it lacks.
    """
    muscles = performance.on_frames()
    count = performance.frame_count
    visemes = {name.removeprefix("viseme_") for name in linked if name.startswith("viseme_")}
    is_drawn = any(name.startswith(("rhubarb_", "blair_")) for name in linked)
    # Where whole shapes do the talking, the others only show the expression.
    spoken = (*MUSCLES, SEAL, TUCK, TONGUE_OUT) if visemes or is_drawn else ()
    found = to_arkit.weights({n: x for n, x in muscles.items() if n not in spoken}, count)
    captured = performance.sampled(performance.shapes)
    left_out = ("jaw", "mouth", "tongue") if spoken else ()
    found |= {name: x for name, x in captured.items() if not name.startswith(left_out)}
    gap = muscles[JAW] * (1 - muscles[SEAL])
    found["jawOpen"] = muscles[JAW] if "mouthClose" in linked and not spoken else gap
    found["mouthOpen"] = np.minimum(0.85 * gap / OPEN_JAW, 1)
    for name in _WHOLES:
        found[name] = (found[f"{name}Left"] + found[f"{name}Right"]) / 2
    found["eyeBlink"] = np.minimum(found["eyeBlinkLeft"], found["eyeBlinkRight"])
    for side in "Left", "Right":
        found[f"wink{side}"] = found[f"eyeBlink{side}"] - found["eyeBlink"]
    found["browWorry"] = np.maximum(found["browInnerUp"] - found["browOuterUp"], 0)
    for name, look in to_arkit.LOOKS.items():
        radians = np.radians(eyes_deg[:, int(look.angle == "yaw")])
        found[name] = look.weight(radians, muscles[look.blink])
    if visemes:
        folded = _substitute_visemes(performance.sampled(performance.visemes), visemes)
        found |= {f"viseme_{name}": np.minimum(x, 1) for name, x in folded.items()}
    return muscles | found


def _substitute_visemes(weights: Channels, available: set[str]) -> Channels:
    """Return weights for the available visemes, with each missing one passed to its stand-ins."""
    stand_ins = STAND_INS | ({"ee": "ih"} if "ih" in available else {})
    found = {name: 0 * weights[name] for name in available}

    def give(name: str, values: Floats) -> None:
        if name in available:
            found[name] += values
            return
        for other, share in parse_row(stand_ins[name]):
            give(other, share * values)

    for name, values in weights.items():
        give(name, values)
    return found
