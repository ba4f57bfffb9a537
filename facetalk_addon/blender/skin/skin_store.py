"""What a head remembers of its skin: the mode, the settings, and what its bake was made from."""

import json
from dataclasses import dataclass

import bpy

from ...errors import InputError
from ...face.skin.tissue import LIMITS, Tissue
from ...stored_keys import StoredKeys, with_tuples
from ..data import stored_text
from . import attribute_names

FORMAT = 1
MODES = ("keys", "live", "baked")
MOST_WRINKLES = 3.0
_STORED = "facetalk_skin"
_ABOUT = {
    "stiffness": "Stiff skin moves less, and carries more of the face along. Not for shape keys",
    "damping": "In a bake: below 1, the cheeks wobble before they settle",
    "age": "Older skin is slacker and wrinkles more deeply, even at rest",
    "wrinkles": "How deep the wrinkles are, in Eevee and Cycles",
}


@dataclass(frozen=True)
class SkinState:
    mode: str = "keys"
    muted: tuple[tuple[int, str], ...] = ()  # The shape keys that we muted, by their mesh's size.
    baked_from: str = ""


_KEYS = StoredKeys(SkinState, "mode muted baked_from")


def read(rig: bpy.types.Object) -> SkinState:
    try:
        stored = with_tuples(json.loads(stored_text.get(rig, _STORED) or "{}"))
        if stored.pop("format", FORMAT) > FORMAT:
            raise InputError(
                f"The skin of '{rig.name}' is from a newer FaceTalk. Update the add-on."
            )
        return _KEYS.from_plain(stored)
    except (AttributeError, TypeError, json.JSONDecodeError):
        raise InputError(
            f"The skin of '{rig.name}' cannot be read. Delete its custom property '{_STORED}'."
        ) from None


def write(rig: bpy.types.Object, record: SkinState) -> None:
    stored_text.put(rig, _STORED, json.dumps({"format": FORMAT, **_KEYS.to_plain(record)}))


def default(name: str) -> float:
    return getattr(Tissue, name, 1.0)


def setting(rig: bpy.types.Object, name: str) -> float:
    return float(rig.get(attribute_names.SETTINGS[name], default(name)))


def tissue(rig: bpy.types.Object) -> Tissue:
    return Tissue(**{name: setting(rig, name) for name in LIMITS})


def add_settings(rig: bpy.types.Object) -> None:
    """As custom properties, so that drivers can read them with no add-on."""
    for name, stored in attribute_names.SETTINGS.items():
        if stored not in rig:
            least, most = LIMITS.get(name, (0.0, MOST_WRINKLES))
            rig[stored] = default(name)
            rig.id_properties_ui(stored).update(
                min=least,
                max=most,
                soft_min=least,
                soft_max=most,
                default=default(name),
                precision=0 if name == "age" else 2,
                description=_ABOUT[name],
            )
            rig.property_overridable_library_set(f'["{stored}"]', True)
