"""The roles that a bone can have, and how a face's bones slide to make each ARKit shape."""

Move = tuple[float, float, float]  # Millimetres at full weight: outward, ahead and up.

# As the skin of the reference head moves. Lips that are bones shut by the jaw alone.
_CENTRE: dict[str, dict[str, Move]] = {
    "upper_lip": {
        "mouthPucker": (0, 7, 0),
        "mouthFunnel": (0, 6, 3),
        "mouthUpperUp": (0, 0.4, 4),
        "mouthRollUpper": (0, -6, -3),
        "mouthShrugLower": (0, 0, 1.5),
        "noseSneer": (0, 0, 1.5),
    },
    "lower_lip": {
        "mouthPucker": (0, 7, 0),
        "mouthFunnel": (0, 4, -4),
        "mouthLowerDown": (0, 1, -3.5),
        "mouthRollLower": (0, -6, 3.5),
        "mouthShrugLower": (0, 3, 1.7),
    },
    "half_jaw": {"jawOpen": (-2, -5, -13)},
    "tongue": {"tongueOut": (0, 22, 4), "tongueUp": (0, 1, 6)},
    "middle_brow": {"browInnerUp": (0, 0, 4.5), "browDown": (0, 1, -3)},
}
_SIDES: dict[str, dict[str, Move]] = {
    "upper_lip": {
        "mouthPucker": (-4.5, 7, 0),
        "mouthFunnel": (-1, 5, 1.5),
        "mouthUpperUp{}": (1, 0.3, 4.5),
        "mouthRollUpper": (0, -5, -2),
        "mouthSmile{}": (2.3, -1, 2.5),
        "mouthFrown{}": (0.5, 0, -1.5),
        "mouthStretch{}": (2.7, -0.7, -0.8),
        "noseSneer{}": (0, 0, 2),
    },
    "lower_lip": {
        "mouthPucker": (-5, 7, 0),
        "mouthFunnel": (-2, 4, -2),
        "mouthLowerDown{}": (0.7, 0.2, -3.5),
        "mouthRollLower": (0, -4, 2.5),
        "mouthSmile{}": (3, -1.5, 2.5),
        "mouthFrown{}": (0.5, 0, -1.5),
        "mouthStretch{}": (3, -1.5, -0.8),
    },
    "lip_corner": {
        "mouthPucker": (-9, 7, 0),
        "mouthFunnel": (-3, 3.5, 0),
        "mouthSmile{}": (6.5, -5, 9),
        "mouthFrown{}": (1.2, 0, -5),
        "mouthStretch{}": (5.3, -3.4, -1.5),
        "mouthDimple{}": (4, -3.5, 2),
    },
    "cheek": {
        "cheekSquint{}": (0.5, 1, 4),
        "mouthSmile{}": (1, 1.5, 2.5),
        "noseSneer{}": (0, 0, 2),
    },
    "inner_brow": {"browInnerUp": (0, 0, 6.5), "browDown{}": (-3, 1, -4.5)},
    "outer_brow": {"browOuterUp{}": (0, 0, 6.5), "browDown{}": (-1, 0, -1.5)},
    # These two are not in millimetres but in shares of the eye's opening.
    "upper_lid": {
        "eyeBlink{}": (0, 0.12, -0.85),
        "eyeSquint{}": (0, 0, -0.12),
        "eyeWide{}": (0, 0, 0.2),
    },
    "lower_lid": {"eyeBlink{}": (0, 0, 0.15), "eyeSquint{}": (0, 0, 0.22)},
}
# For each role, its moves toward the character's left, ahead and up.
SLIDES = _CENTRE | {
    f"{role}_{side.lower()}": {
        source.format(side): (outward * x, y, z) for source, (x, y, z) in moves.items()
    }
    for role, moves in _SIDES.items()
    for side, outward in (("Left", 1), ("Right", -1))
}
_GROUPS = {"lid": "Lids", "brow": "Brows", "cheek": "Cheeks", "tongue": "Tongue", "": "Lips"}
# Each role, and the group that its curves go in.
ROLES = {
    "head": "Head",
    "neck": "Head",
    "chest": "Head",
    "jaw": "Jaw",
    "eye_left": "Eyes",
    "eye_right": "Eyes",
    "eye_target": "Eyes",
    **{role: next(group for word, group in _GROUPS.items() if word in role) for role in SLIDES},
}
