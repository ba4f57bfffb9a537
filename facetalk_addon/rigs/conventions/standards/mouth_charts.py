"""The two classic charts of drawn mouths, each in its usual order. Rhubarb's A is a shut mouth."""

from ...convention import Convention

RHUBARB = Convention(
    "Rhubarb",
    visemes={
        "A": "pp", "B": "dd kk ch ss nn th ee ih", "C": "eh ae uh", "D": "aa", "E": "oh er rr",
        "F": "oo ww", "G": "ff", "H": "ll", "X": "",
    },
)  # fmt: skip
PRESTON_BLAIR = Convention(
    "Preston Blair",
    visemes={
        "AI": "aa ae", "E": "eh uh ee ih", "O": "oh er", "U": "oo", "etc": "dd kk ch ss nn th rr",
        "L": "ll", "WQ": "ww", "MBP": "pp", "FV": "ff", "rest": "",
    },
)  # fmt: skip
CHARTS = {"rhubarb": RHUBARB, "blair": PRESTON_BLAIR}
