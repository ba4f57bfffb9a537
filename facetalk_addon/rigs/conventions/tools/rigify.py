"""Blender's Rigify, with the legacy face or the upgraded one. Its eyes follow a target."""

from ...convention import Convention, both_sides

_BOTH = {
    "head": "head",
    "neck": "neck",
    "jaw_master": "jaw",
    "lip.T": "upper_lip",
    "lip.B": "lower_lip",
    **both_sides({
        "lid.T.{S}.002": "upper_lid_{side}",
        "lid.B.{S}.002": "lower_lid_{side}",
        "brow.T.{S}.003": "inner_brow_{side}",
        "brow.T.{S}.002": "inner_brow_{side}*0.4 outer_brow_{side}*0.7",
        "brow.T.{S}.001": "outer_brow_{side}",
        "cheek.T.{S}.001": "cheek_{side}",
        "cheek.B.{S}.001": "cheek_{side}*0.7",
    }),
}  # fmt: skip
RIGIFY_LEGACY = Convention(
    "Rigify",
    bones={
        **_BOTH,
        "eyes": "eye_target",
        "tongue_master": "tongue",
        **both_sides({
            "lips.{S}": "lip_corner_{side}",
            "lip.T.{S}.001": "upper_lip_{side}",
            "lip.B.{S}.001": "lower_lip_{side}",
        }),
    },
)  # fmt: skip
RIGIFY = Convention(
    "Rigify",
    bones={
        **_BOTH,
        "eye_common": "eye_target",
        "tongue": "tongue",
        **both_sides({
            "lip_end.{S}.001": "lip_corner_{side}",
            # The corner and the middle carry these most of the way.
            "lip.T.{S}.001": "upper_lip_{side}*0.15",
            "lip.B.{S}.001": "lower_lip_{side}*0.15",
        }),
    },
)  # fmt: skip
