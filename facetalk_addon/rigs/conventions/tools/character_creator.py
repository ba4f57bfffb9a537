"""Reallusion's Character Creator 3 and 4. Names that are ARKit's, respelt, are in that table."""

from ...convention import Convention, both_sides

CHARACTER_CREATOR = Convention(
    "Character Creator",
    # These are parts of shapes, to be mixed.
    visemes={
        "Open": "aa*0.8 ae*0.7 eh*0.45 uh*0.4 oh*0.5 ih*0.2 kk*0.25 ll*0.25",
        "Explosive": "pp",
        "Dental_Lip": "ff",
        "Tight_O": "oo*0.9 ww oh*0.6 rr*0.4",
        "Tight": "ww*0.2 er*0.4",
        "Wide": "ee*0.7 ih*0.4 eh*0.35 ae*0.35 ss*0.4",
        "Affricate": "ch*0.9 er*0.3 rr*0.3",
        "Lip_Open": "ee*0.5 ih*0.45 ss*0.55 dd*0.5 th*0.5 eh*0.3 kk*0.3",
        "Tongue_Out": "th*0.5",
        "Tongue_Raise|Tongue_Up": "ll*0.7",
    },
    shapes=both_sides({
        "Brow_Raise_Inner_{S}|Brow_Raise_Inner_{Side}": "browInnerUp",
        "Brow_Raise_Outer_{S}|Brow_Raise_Outer_{Side}": "browOuterUp{Side}",
        "Brow_Drop_{S}|Brow_Drop_{Side}": "browDown{Side}",
        "Cheek_Raise_{S}": "cheekSquint{Side}",
        "Eye_{S}_Look_Up": "eyeLookUp{Side}",
        "Eye_{S}_Look_Down": "eyeLookDown{Side}",
        "Mouth_Pucker_Up_{S}": "mouthPucker",
        "Mouth_Pucker_Down_{S}": "mouthPucker",
        "Mouth_Funnel_Up_{S}": "mouthFunnel",
        "Mouth_Funnel_Down_{S}": "mouthFunnel",
        "Mouth_Roll_In_Upper_{S}": "mouthRollUpper",
        "Mouth_Roll_In_Lower_{S}": "mouthRollLower",
        "Mouth_Up_Upper_{S}": "mouthUpperUp{Side}",
        "Mouth_Down_Lower_{S}": "mouthLowerDown{Side}",
    }),
    bones={
        "CC_Base_Head": "head",
        "CC_Base_NeckTwist01": "neck",
        "CC_Base_JawRoot": "jaw",
        **both_sides({"CC_Base_{S}_Eye": "eye_{side}"}),
    },
    shapes_need_jaw=True,
)  # fmt: skip
CHARACTER_CREATOR_SOUNDS = Convention(
    "Character Creator",
    visemes={
        "EE": "ee", "Er": "er", "IH": "ih", "Ah": "aa", "Oh": "oh", "W_OO": "oo", "S_Z": "ss",
        "Ch_J": "ch", "F_V": "ff", "TH": "th", "T_L_D_N": "dd", "B_M_P": "pp", "K_G_H_NG": "kk",
        "AE": "ae", "R": "rr",
    },
)  # fmt: skip
