"""VRChat: the Oculus visemes under other names, and lids."""

from ...convention import Convention, both_sides
from .oculus import OCULUS

VRCHAT = Convention(
    "VRChat",
    visemes={f"vrc.v_{name.partition('|')[0]}": row for name, row in OCULUS.visemes.items()},
    shapes=both_sides(
        {"vrc.blink_{side}": "eyeBlink{Side}", "vrc.lowerlid_{side}": "eyeSquint{Side}*0.6"}
    ),
)
