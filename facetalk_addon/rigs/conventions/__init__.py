"""How rigs name their shapes and bones, a table for each. Of two that fit alike, the first wins."""

from .arkit import ARKIT
from .autodesk import AUTODESK
from .character_creator import CHARACTER_CREATOR, CHARACTER_CREATOR_SOUNDS
from .daz import DAZ
from .generic import PLAIN
from .mixamo import MIXAMO
from .mmd import MMD
from .mouth_charts import PRESTON_BLAIR, RHUBARB
from .mpfb import MPFB
from .oculus import OCULUS
from .rigify import RIGIFY, RIGIFY_LEGACY
from .rocketbox import ROCKETBOX
from .vrchat import VRCHAT
from .vrm import VRM_0, VRM_1
from .vroid import VROID

CONVENTIONS = (
    ARKIT,
    VRCHAT,
    OCULUS,
    VROID,
    VRM_0,
    VRM_1,
    MIXAMO,
    PLAIN,
    MMD,
    CHARACTER_CREATOR,
    CHARACTER_CREATOR_SOUNDS,
    DAZ,
    MPFB,
    AUTODESK,
    ROCKETBOX,
    RIGIFY,
    RIGIFY_LEGACY,
    RHUBARB,
    PRESTON_BLAIR,
)
