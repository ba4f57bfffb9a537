"""Convert muscle contractions to the weights of the 52 ARKit shapes.

One table serves both the drivers in Blender and the exported weights, so the two cannot differ.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..motion.channels import (
    FLARE,
    JAW,
    LOWER_LIP,
    ROUND,
    SEAL,
    SPREAD,
    TONGUE_OUT,
    TONGUE_UP,
    TUCK,
    UPPER_LIP,
)

# In Live Link Face's column order.
SHAPES = tuple(
    """
    eyeBlinkLeft eyeLookDownLeft eyeLookInLeft eyeLookOutLeft eyeLookUpLeft eyeSquintLeft
    eyeWideLeft eyeBlinkRight eyeLookDownRight eyeLookInRight eyeLookOutRight eyeLookUpRight
    eyeSquintRight eyeWideRight jawForward jawRight jawLeft jawOpen mouthClose mouthFunnel
    mouthPucker mouthRight mouthLeft mouthSmileLeft mouthSmileRight mouthFrownLeft mouthFrownRight
    mouthDimpleLeft mouthDimpleRight mouthStretchLeft mouthStretchRight mouthRollLower
    mouthRollUpper mouthShrugLower mouthShrugUpper mouthPressLeft mouthPressRight
    mouthLowerDownLeft mouthLowerDownRight mouthUpperUpLeft mouthUpperUpRight browDownLeft
    browDownRight browInnerUp browOuterUpLeft browOuterUpRight cheekPuff cheekSquintLeft
    cheekSquintRight noseSneerLeft noseSneerRight tongueOut
    """.split()
)


@dataclass(frozen=True)
class Term:
    """A product: the gain, each channel in `of`, and one minus each channel in `unless`."""

    gain: float
    of: tuple[str, ...]
    unless: tuple[str, ...] = ()


def _term(gain: float, *of: str, unless: tuple[str, ...] = ()) -> Term:
    return Term(gain, of, unless)


def _one_side(side: str) -> dict[str, tuple[Term, ...]]:
    def own(muscle: str) -> str:
        return f"{muscle}_{side.lower()}"

    blink, squint, smile = own("blink"), own("orbicularis_oculi"), own("zygomaticus")
    shapes = {
        "mouthStretch": (_term(0.5, SPREAD),),
        "mouthSmile": (_term(1, smile), _term(0.25, SPREAD, unless=(smile,))),
        "mouthFrown": (_term(1, own("depressor_anguli")),),
        "mouthDimple": (_term(1, own("buccinator")),),
        "mouthPress": (_term(0.3, SEAL),),
        "mouthLowerDown": (_term(1, LOWER_LIP, unless=(SEAL, TUCK)),),
        "mouthUpperUp": (
            _term(1, UPPER_LIP, unless=(SEAL, TUCK)),
            _term(0.4, TUCK, unless=(SEAL,)),
        ),
        "noseSneer": (_term(1, own("levator_nasi")),),
        "browOuterUp": (_term(1, own("frontalis_outer")),),
        "browDown": (_term(1, own("corrugator")),),
        "cheekSquint": (_term(0.8, squint),),
        "eyeBlink": (_term(1, blink),),
        "eyeSquint": (_term(1, squint, unless=(blink,)),),
        "eyeWide": (_term(1, own("levator_palpebrae"), unless=(blink,)),),
    }
    return {name + side: terms for name, terms in shapes.items()}


# The seal cancels every shape that parts the lips. So one key shuts the mouth, whatever the other
# curves do, and mouthClose can never exceed jawOpen and drive the lips through each other.
TERMS: dict[str, tuple[Term, ...]] = {
    "jawOpen": (_term(1, JAW),),
    "mouthClose": (_term(1, JAW, SEAL),),
    "mouthPucker": (_term(1, ROUND, unless=(TUCK,)),),
    "mouthFunnel": (_term(1, FLARE, unless=(SEAL, TUCK)),),
    "mouthRollLower": (_term(0.8, TUCK, unless=(SEAL,)), _term(0.15, SEAL)),
    "mouthRollUpper": (_term(0.15, SEAL),),
    "mouthShrugLower": (
        _term(1, "mentalis"),
        # A sneer lifts the upper lip; to seal, the lower one must follow it.
        _term(0.4, "levator_nasi_left", SEAL),
        _term(0.4, "levator_nasi_right", SEAL),
    ),
    "browInnerUp": (_term(1, "frontalis_inner"),),
    "tongueOut": (_term(0.4, TONGUE_OUT, unless=(SEAL, TUCK)),),
    "tongueUp": (_term(1, TONGUE_UP, unless=(TONGUE_OUT,)),),  # Ours: ARKit has no such shape.
    **_one_side("Left"),
    **_one_side("Right"),
}


@dataclass(frozen=True)
class EyeLookShape:
    """A shape that lets the lids follow one eye as it turns: up, or to the character's left."""

    side: str
    angle: str
    full_rad: float

    @property
    def blink(self) -> str:
        """Shut lids follow nothing, or they would cross or part."""
        return f"blink_{self.side.lower()}"

    def weight(self, radians: Floats, blink: Floats) -> Floats:
        return np.clip(radians / self.full_rad * (1 - blink), 0, 1)


LOOKS = {
    f"eyeLook{direction}{side}": EyeLookShape(side, angle, full_rad)
    for side, outward in (("Left", 1), ("Right", -1))
    for direction, angle, full_rad in (
        ("Up", "pitch", 0.5),
        ("Down", "pitch", -0.61),
        ("Out", "yaw", 0.61 * outward),
        ("In", "yaw", -0.61 * outward),
    )
}


def weights(channels: Mapping[str, Floats], length: int) -> dict[str, Floats]:
    """Return the weight of every shape that a muscle drives. A missing channel is relaxed."""
    relaxed = np.zeros(length)
    return {shape: np.clip(weight(shape, channels, relaxed), 0, 1) for shape in TERMS}


def weight(shape: str, channels: Mapping[str, Floats], relaxed: Floats) -> Floats:
    """Return one shape's weight, not clipped. `relaxed` stands in for a missing channel."""

    def value(term: Term) -> Floats:
        factors = [channels.get(name, relaxed) for name in term.of]
        factors += [1 - channels.get(name, relaxed) for name in term.unless]
        return term.gain * np.prod(factors, axis=0)

    return sum(map(value, TERMS[shape]), relaxed)


def inputs(shape: str) -> list[str]:
    """Return the names of the channels that a shape depends on."""
    return list(dict.fromkeys(name for term in TERMS[shape] for name in term.of + term.unless))


def expression(shape: str) -> str:
    """Return a shape's weight as a driver expression, which Blender runs without Python."""

    def product(term: Term) -> str:
        gain = [] if term.gain == 1 else [f"{term.gain:g}"]
        return "*".join([*gain, *term.of, *(f"(1-{name})" for name in term.unless)])

    return " + ".join(map(product, TERMS[shape]))
