"""The named points of a face. ".L" is the head's own left."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Landmark:
    vertex: int  # In the reference head's cage.
    detected: int | None  # Among the detector's 468 points, if it finds this one.
    part: str
    about: str


def _pair(
    name: str, vertices: tuple[int, int], detected: tuple[int, int] | None, part: str, about: str
) -> dict[str, Landmark]:
    """Return the landmarks `name`.L and `name`.R. Each tuple has the left one first."""
    return {
        f"{name}.{side}": Landmark(vertices[i], detected[i] if detected else None, part, about)
        for i, side in enumerate("LR")
    }


LANDMARKS: dict[str, Landmark] = {
    **_pair("eye_outer", (3582, 1440), (263, 33), "eyes", "the outer corner of the eye"),
    **_pair("eye_inner", (3597, 1455), (362, 133), "eyes", "the inner corner of the eye"),
    **_pair("lid_upper", (3576, 1434), (386, 159), "eyes", "the top of the upper lid's edge"),
    **_pair("lid_lower", (3589, 1447), (374, 145), "eyes", "the middle of the lower lid's edge"),
    **_pair("brow_inner", (2434, 208), (336, 107), "brows", "the top of the brow's inner end"),
    **_pair("brow_middle", (2449, 224), (334, 105), "brows", "the top of the brow's arch"),
    **_pair("brow_outer", (2438, 212), (276, 46), "brows", "the outer end of the brow"),
    "nose_bridge": Landmark(136, 168, "nose", "the dip of the nose, between the eyes"),
    "nose_ridge": Landmark(1499, 195, "nose", "halfway down the ridge of the nose"),
    "nose_tip": Landmark(294, 4, "nose", "the tip of the nose"),
    "nose_base": Landmark(317, 2, "nose", "where the nose meets the upper lip"),
    **_pair("nostril", (3713, 1575), (358, 129), "nose", "where the nose's wing meets the cheek"),
    **_pair("mouth_corner", (2642, 431), (291, 61), "mouth", "the corner of the mouth"),
    "lip_top": Landmark(455, 0, "mouth", "the middle of the upper lip's outer border"),
    "lip_upper": Landmark(474, 13, "mouth", "the middle of the upper lip, where the lips meet"),
    "lip_lower": Landmark(493, 14, "mouth", "the middle of the lower lip, where the lips meet"),
    "lip_bottom": Landmark(492, 17, "mouth", "the middle of the lower lip's outer border"),
    "forehead": Landmark(237, 151, "outline", "the forehead, a finger's width above the brows"),
    "chin_front": Landmark(1598, 199, "outline", "the front of the chin"),
    "chin": Landmark(1661, 152, "outline", "the bottom of the chin, seen from the front"),
    **_pair("temple", (3769, 1634), (389, 162), "outline", "the face's edge, beside the brow"),
    **_pair("cheek", (3641, 1501), (280, 50), "outline", "the cheek, below the eye's outer corner"),
    **_pair("jaw", (3809, 1676), (397, 172), "outline", "the jaw's edge, just below mouth level"),
    **_pair("ear", (4015, 1892), None, "outline", "the small flap in front of the ear's opening"),
    **_pair("ear_top", (3994, 1871), None, "outline", "the top of the ear"),
    **_pair("ear_lobe", (3979, 1856), None, "outline", "the bottom of the ear's lobe"),
}

# Enough to fit a face, in the order in which a user is asked for them.
ESSENTIAL = (
    "eye_outer.R", "eye_inner.R", "eye_inner.L", "eye_outer.L", "nose_tip", "mouth_corner.R",
    "mouth_corner.L", "lip_upper", "lip_lower", "chin", "forehead", "ear.R", "ear.L",
)  # fmt: skip


def mirror_name(name: str) -> str:
    """Return the name of the same landmark on the other side, or its own if on the midline."""
    stem, _, side = name.partition(".")
    return f"{stem}.{'R' if side == 'L' else 'L'}" if side else name
