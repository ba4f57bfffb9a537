"""VRoid Studio. Its whole-face moods shut the eyes and open the mouth, so their parts are used."""

from ...convention import Convention, both_sides

VROID = Convention(
    "VRoid",
    visemes={
        "MTH_A": "aa", "MTH_I": "ee", "MTH_U": "oo", "MTH_E": "eh", "MTH_O": "oh",
        "MTH_Close": "pp",
    },
    shapes={
        **both_sides({"Fcl_EYE_Close_{S}": "eyeBlink{Side}"}),
        "Fcl_EYE_Close": "eyeBlink",
        "Fcl_EYE_Surprised": "eyeWide*0.6",
        "Fcl_EYE_Fun": "eyeSquint*0.7",
        "Fcl_BRW_Angry": "browDown",
        "Fcl_BRW_Sorrow": "browWorry",
        "Fcl_BRW_Surprised": "browOuterUp",
        "Fcl_MTH_Fun": "mouthSmile",
        "Fcl_MTH_Angry": "mouthFrown*0.8",
    },
    bones={
        "J_Bip_C_Head": "head",
        "J_Bip_C_Neck": "neck",
        **both_sides({"J_Adj_{S}_FaceEye": "eye_{side}"}),
    },
    eye_gain=0.35,  # Its irises are flat, and slide out of the eye beyond about 12°.
)  # fmt: skip
