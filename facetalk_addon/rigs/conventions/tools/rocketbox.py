"""Microsoft Rocketbox. The keys of its facial variants are in the ARKit and Oculus tables."""

from ...convention import Convention, both_sides

ROCKETBOX = Convention(
    "Rocketbox",
    bones={
        "Head": "head",
        "Neck": "neck",
        "MJaw": "jaw",
        "MTongue": "tongue",
        "MUpperLip": "upper_lip",
        "MBottomLip": "lower_lip",
        "MMiddleEyebrow": "middle_brow",
        **both_sides({
            "{S}Eye": "eye_{side}",
            "{S}EyeBlinkTop": "upper_lid_{side}",
            "{S}EyeBlinkBottom": "lower_lid_{side}",
            "{S}InnerEyebrow": "inner_brow_{side}",
            "{S}OuterEyebrow": "outer_brow_{side}",
            "{S}Cheek": "cheek_{side}",
            "{S}Upperlip": "upper_lip_{side}",
            "{S}MouthBottom": "lower_lip_{side}",
            "{S}MouthCorner": "lip_corner_{side} half_jaw",  # They hang from the skull.
        }),
    },
)  # fmt: skip
