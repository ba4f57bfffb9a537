"""What contracts the muscles: the channels, the eyes' turn, and which of them relax which."""

from collections.abc import Mapping

SIDES = ("left", "right")
# The lids follow each eye up and down. These are shares of its full turn.
LOOKS = tuple(f"look_{way}_{side}" for side in SIDES for way in ("up", "down"))

_SEAL, _TUCK = "orbicularis_oris_seal", "orbicularis_oris_tuck"
# A muscle lets go as those that oppose it contract.
OPPOSED: dict[str, tuple[str, ...]] = {
    "orbicularis_oris": (_TUCK,),
    "orbicularis_oris_flare": (_SEAL, _TUCK),
    _TUCK: (_SEAL,),
    "levator_labii": (_SEAL, _TUCK),
    "depressor_labii": (_SEAL, _TUCK),
    "tongue_out": (_SEAL, _TUCK),
    "tongue_up": ("tongue_out",),
    **{
        f"{muscle}_{side}": (f"blink_{side}",)
        for muscle in ("levator_palpebrae", "look_up", "look_down")
        for side in SIDES
    },
}


def activation(drive: str, pose: Mapping[str, float]) -> float:
    """Return a drive's value in the pose, clamped to between 0 and 1."""
    return min(max(pose.get(drive, 0.0), 0.0), 1.0)


def contraction(drive: str, pose: Mapping[str, float]) -> float:
    """Return a drive's activation, reduced by those of the drives that oppose it."""
    amount = activation(drive, pose)
    for other in OPPOSED.get(drive, ()):
        amount *= 1 - activation(other, pose)
    return amount
