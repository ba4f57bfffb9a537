"""Each emotion's pose at full strength, after Ekman's action units, and never quite symmetric."""

from ...performance import Pose


def _pose(**amounts: float | tuple[float, float]) -> Pose:
    """Return a pose from amounts by channel. A pair is for the left side and the right."""
    pose = {}
    for name, amount in amounts.items():
        if isinstance(amount, tuple):
            pose[f"{name}_left"], pose[f"{name}_right"] = amount
        else:
            pose[name] = amount
    return pose


# Viewers confuse anger with disgust, fear with sadness, and surprise with joy. So anger glares
# from under its brows while disgust draws back squinting; fear's eyes are wide and sadness's heavy.
# Each pose gives the brows and eyes, then the nose and mouth, then the head.
EXPRESSIONS = {
    "happy": _pose(
        frontalis_outer=(0.2, 0.15), orbicularis_oculi=(0.42, 0.38),
        zygomaticus=(0.9, 0.82), levator_labii=0.35, depressor_labii=0.3, jaw_open=0.03,
        head_pitch=1.5, head_roll=2.0,
    ),
    "sad": _pose(
        frontalis_inner=1.0, corrugator=(0.3, 0.25), blink=(0.13, 0.16),
        depressor_anguli=(0.85, 0.95), mentalis=0.4,
        head_pitch=-5.0, head_roll=-3.0,
    ),
    "angry": _pose(
        corrugator=(1.0, 0.95), orbicularis_oculi=(0.3, 0.35), levator_palpebrae=(0.5, 0.45),
        levator_nasi=(0.3, 0.25), depressor_anguli=(0.3, 0.3),
        levator_labii=0.2, depressor_labii=0.45, orbicularis_oris_flare=0.15,
        head_pitch=-6.0,
    ),
    "afraid": _pose(
        frontalis_inner=1.0, frontalis_outer=(0.3, 0.22), corrugator=(0.3, 0.35),
        levator_palpebrae=(1.0, 1.0),
        depressor_anguli=(0.55, 0.5), risorius=0.8, depressor_labii=0.25, jaw_open=0.08,
        head_pitch=-1.5, head_yaw=-5.0,
    ),
    "disgusted": _pose(
        frontalis_inner=0.25, corrugator=(0.35, 0.12), orbicularis_oculi=(0.9, 0.55),
        levator_nasi=(1.0, 0.7), depressor_anguli=(0.7, 0.9), levator_labii=0.7, mentalis=0.35,
        head_pitch=5.0, head_yaw=-8.0, head_roll=-3.0,
    ),
    "surprised": _pose(
        frontalis_inner=0.75, frontalis_outer=(1.0, 0.92), levator_palpebrae=(0.9, 0.85),
        jaw_open=0.22, orbicularis_oris=0.25,
        head_pitch=3.0,
    ),
    "kidding": _pose(
        frontalis_outer=(0, 0.7), corrugator=(0.25, 0), orbicularis_oculi=(0.6, 0.15),
        zygomaticus=(0.95, 0.3), buccinator=(0.45, 0),
        head_yaw=-3.0, head_roll=4.0,
    ),
}  # fmt: skip
