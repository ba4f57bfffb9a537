"""Daz Genesis. Its FACS names are mostly ARKit's, and are in that table."""

from ...convention import Convention, both_sides

DAZ = Convention(
    "Daz",
    visemes={
        "AA": "aa", "EE": "ee", "EH": "eh", "ER": "er", "F": "ff", "IH": "ih", "IY": "ee",
        "K": "kk", "L": "ll", "M": "pp", "OW": "oh", "S": "ss", "SH": "ch", "T": "dd", "TH": "th",
        "UW": "oo", "W": "ww",
    },
    shapes=both_sides({
        "BrowInnerUpDown{Side}": "browInnerUp",
        "BrowOuterUpDown{Side}": "browOuterUp{Side}",
        "MouthSmileSimple{Side}": "mouthSmile{Side}",
    }),
    bones={
        "head": "head",
        "neckLower|neck1": "neck",
        "lowerJaw": "jaw",
        **both_sides({
            "{S}Eye": "eye_{side}",
            "{S}EyelidUpper": "upper_lid_{side}",
            "{S}EyelidLower": "lower_lid_{side}",
            "{S}BrowInner": "inner_brow_{side}",
            "{S}BrowOuter": "outer_brow_{side}",
            "{S}LipCorner": "lip_corner_{side}",
        }),
    },
)  # fmt: skip
