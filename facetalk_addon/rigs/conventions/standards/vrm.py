"""VRM's presets. Keys often bear these names; `vrm_metadata` reads a file's own list."""

from ...convention import Convention, both_sides

_MOODS = {
    "angry": "browDown*0.8",
    "sad|sorrow": "mouthFrown*0.8",
    "relaxed|fun": "mouthSmile*0.8",
    "surprised": "eyeWide*0.5",
}
VRM_0 = Convention(
    "VRM 0", visemes={"a": "aa", "i": "ee", "u": "oo", "e": "eh", "o": "oh"}, shapes=_MOODS
)
VRM_1 = Convention(
    "VRM 1", visemes={"aa": "aa", "ih": "ee", "ou": "oo", "ee": "eh", "oh": "oh"}, shapes=_MOODS
)
HUMANOID = {"head": "head", "neck": "neck", "jaw": "jaw", **both_sides({"{side}Eye": "eye_{side}"})}
