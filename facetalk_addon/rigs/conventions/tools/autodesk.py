"""Autodesk Character Generator. The teeth have the same visemes behind a prefix of their own."""

from ...convention import Convention, both_sides

AUTODESK = Convention(
    "Autodesk",
    visemes={
        "AE_AA_h": "aa*0.62", "AO_a_h": "oh*0.85", "Ax_E_h": "eh", "TD_I_h": "ih dd*0.7",
        "UH_OO_h": "er", "UW_U_h": "oo", "FV_h": "ff", "S_h": "ss", "SH_CH_h": "ch", "KG_h": "kk",
        "MPB_Up_h": "pp", "MPB_Down_h": "pp", "t_MPB_h": "pp",
    },
    shapes={
        "MouthOpen_h": "mouthOpen*0.6",
        "Up_tg_h": "tongueUp*0.6",
        **both_sides({
            "{S}eyeClose_h": "eyeBlink{Side}",
            "{S}eyeOpen_h": "eyeWide{Side}*0.7",
            "{S}squint_h": "eyeSquint{Side}*0.7",
            "{S}browUp_h": "browInnerUp*0.8",
            "{S}{S}browUp_h": "browOuterUp{Side}",
            "{S}browDown_h": "browDown{Side}",
            "{S}smileClose_h": "mouthSmile{Side}",
            "{S}mouthSad_h": "mouthFrown{Side}",
            "{S}disgust_h": "noseSneer{Side}*0.7",
        }),
    },
)  # fmt: skip
