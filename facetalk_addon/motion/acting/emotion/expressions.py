"""Each emotion at full strength, after Ekman's action units, and never quite symmetric."""

from ...channels import (
    FLARE,
    HEAD_PITCH,
    HEAD_ROLL,
    HEAD_YAW,
    JAW,
    LOWER_LIP,
    ROUND,
    SPREAD,
    UPPER_LIP,
)
from ...performance import Pose


def _sides(**amounts: tuple[float, float]) -> dict[str, float]:
    sides = ("left", "right")
    return {f"{n}_{s}": x for n, pair in amounts.items() for s, x in zip(sides, pair, strict=True)}


# Viewers confuse anger with disgust, fear with sadness, and surprise with joy. So anger glares
# from under its brows while disgust draws back squinting; fear's eyes are wide and sadness's heavy.
EXPRESSIONS: dict[str, Pose] = {
    "happy": {
        **_sides(
            zygomaticus=(0.9, 0.82), orbicularis_oculi=(0.42, 0.38), frontalis_outer=(0.2, 0.15)
        ),
        UPPER_LIP: 0.35,
        LOWER_LIP: 0.3,
        JAW: 0.03,
        HEAD_PITCH: 1.5,
        HEAD_ROLL: 2.0,
    },
    "sad": {
        **_sides(depressor_anguli=(0.85, 0.95), corrugator=(0.3, 0.25), blink=(0.13, 0.16)),
        "frontalis_inner": 1.0,
        "mentalis": 0.4,
        HEAD_PITCH: -5.0,
        HEAD_ROLL: -3.0,
    },
    "angry": {
        **_sides(
            corrugator=(1.0, 0.95),
            orbicularis_oculi=(0.3, 0.35),
            levator_palpebrae=(0.5, 0.45),
            levator_nasi=(0.3, 0.25),
            depressor_anguli=(0.3, 0.3),
        ),
        UPPER_LIP: 0.2,
        LOWER_LIP: 0.45,
        FLARE: 0.15,
        HEAD_PITCH: -6.0,
    },
    "afraid": {
        **_sides(
            corrugator=(0.3, 0.35),
            frontalis_outer=(0.3, 0.22),
            levator_palpebrae=(1.0, 1.0),
            depressor_anguli=(0.55, 0.5),
        ),
        "frontalis_inner": 1.0,
        SPREAD: 0.8,
        LOWER_LIP: 0.25,
        JAW: 0.08,
        HEAD_PITCH: -1.5,
        HEAD_YAW: -5.0,
    },
    "disgusted": {
        **_sides(
            levator_nasi=(1.0, 0.7),
            orbicularis_oculi=(0.9, 0.55),
            corrugator=(0.35, 0.12),
            depressor_anguli=(0.7, 0.9),
        ),
        "frontalis_inner": 0.25,
        UPPER_LIP: 0.7,
        "mentalis": 0.35,
        HEAD_PITCH: 5.0,
        HEAD_YAW: -8.0,
        HEAD_ROLL: -3.0,
    },
    "surprised": {
        **_sides(frontalis_outer=(1.0, 0.92), levator_palpebrae=(0.9, 0.85)),
        "frontalis_inner": 0.75,
        JAW: 0.22,
        ROUND: 0.25,
        HEAD_PITCH: 3.0,
    },
    "kidding": {
        **_sides(
            zygomaticus=(0.95, 0.3),
            buccinator=(0.45, 0),
            orbicularis_oculi=(0.6, 0.15),
            frontalis_outer=(0, 0.7),
            corrugator=(0.25, 0),
        ),
        HEAD_ROLL: 4.0,
        HEAD_YAW: -3.0,
    },
}
