"""The Oculus visemes, also as Ready Player Me spells them."""

from ...convention import Convention

OCULUS = Convention(
    "Oculus",
    visemes={
        "PP": "pp", "FF": "ff", "TH": "th", "DD": "dd", "kk": "kk", "CH": "ch", "SS": "ss",
        "nn": "nn", "RR": "rr", "aa": "aa", "E": "eh", "ih|I": "ih", "oh|O": "oh", "ou|U": "oo",
    },
)  # fmt: skip
