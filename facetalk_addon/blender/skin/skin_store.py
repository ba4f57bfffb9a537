"""Store a head's skin mode and settings, and the fingerprint of its bake."""

import json
from dataclasses import dataclass

import bpy

from ...errors import InputError
from ...face.skin.tissue import LIMITS, Tissue
from ...stored_keys import StoredKeys, with_tuples
from ..data import drivers, stored_text
from ..data.typed import has_property
from . import attribute_names

FORMAT = 1
MODES = ("keys", "live", "baked")
MOST_WRINKLES = 3.0
_STORED = "facetalk_skin"
_DESCRIPTIONS = {
    "stiffness": "Stiff skin moves less, and carries more of the face along. Not for shape keys",
    "damping": "In a bake: below 1, the cheeks wobble before they settle",
    "age": "Older skin is slacker and wrinkles more deeply, even at rest",
    "wrinkles": "How deep the wrinkles are, in Eevee and Cycles",
}


@dataclass(frozen=True)
class SkinState:
    mode: str = "keys"
    muted: tuple[tuple[int, str], ...] = ()  # The shape keys that we muted, by their mesh's size.
    baked_from: str = ""  # The fingerprint of the scene when it was baked.


_KEYS = StoredKeys(SkinState, "mode muted baked_from")


def read(rig: bpy.types.Object) -> SkinState:
    what = f"The skin of '{rig.name}'"
    try:
        stored = with_tuples(json.loads(stored_text.get(rig, _STORED) or "{}"))
        if stored.pop("format", FORMAT) > FORMAT:
            raise InputError(f"{what} is from a newer FaceTalk. Update the add-on.")
        return _KEYS.from_plain(stored)
    except (AttributeError, TypeError, json.JSONDecodeError):
        message = f"{what} cannot be read. Delete its custom property '{_STORED}'."
        raise InputError(message) from None


def write(rig: bpy.types.Object, state: SkinState) -> None:
    stored_text.put(rig, _STORED, json.dumps({"format": FORMAT, **_KEYS.to_plain(state)}))


def default(name: str) -> float:
    return getattr(Tissue, name, 1.0)


def setting(rig: bpy.types.Object, name: str) -> float:
    return float(rig.get(attribute_names.SETTINGS[name], default(name)))


def tissue(rig: bpy.types.Object) -> Tissue:
    return Tissue(**{name: setting(rig, name) for name in LIMITS})


def add_settings(rig: bpy.types.Object) -> None:
    """Add any missing settings as custom properties, which drivers can read with no add-on."""
    for name, stored in attribute_names.SETTINGS.items():
        if not has_property(rig, stored):
            least, most = LIMITS.get(name, (0.0, MOST_WRINKLES))
            limits = {"min": least, "max": most, "soft_min": least, "soft_max": most}
            ui = limits | {"default": default(name), "precision": 0 if name == "age" else 2}
            drivers.add_property(rig, stored, default(name), description=_DESCRIPTIONS[name], **ui)
