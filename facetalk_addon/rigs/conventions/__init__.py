"""The tables of how rigs name their shapes and bones. Of two that fit alike, the first wins."""

from .generic import PLAIN
from .standards.arkit import ARKIT
from .standards.mmd import MMD
from .standards.mouth_charts import PRESTON_BLAIR, RHUBARB
from .standards.oculus import OCULUS
from .standards.vrchat import VRCHAT
from .standards.vrm import VRM_0, VRM_1
from .tools.autodesk import AUTODESK
from .tools.character_creator import CHARACTER_CREATOR, CHARACTER_CREATOR_SOUNDS
from .tools.daz import DAZ
from .tools.mixamo import MIXAMO
from .tools.mpfb import MPFB
from .tools.rigify import RIGIFY, RIGIFY_LEGACY
from .tools.rocketbox import ROCKETBOX
from .tools.vroid import VROID

CONVENTIONS = (
    ARKIT, VRCHAT, OCULUS, VROID, VRM_0, VRM_1, MIXAMO, PLAIN, MMD,
    CHARACTER_CREATOR, CHARACTER_CREATOR_SOUNDS, DAZ, MPFB, AUTODESK, ROCKETBOX,
    RIGIFY, RIGIFY_LEGACY, RHUBARB, PRESTON_BLAIR,
)  # fmt: skip
