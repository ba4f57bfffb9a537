"""Store on a head's armature how its shape differs from the reference head's."""

from functools import lru_cache
from typing import TYPE_CHECKING

import bpy
import numpy as np

from ...errors import InputError
from ...face.head.anatomy import Anatomy, reference_anatomy
from ..data.typed import armature_data

if TYPE_CHECKING:
    from ...face.reshape.transfer_anatomy import Form

FORMAT = 1
_STORED = "facetalk_form"


def write(rig: bpy.types.Object, form: "Form") -> None:
    cage, eyes = form.cage.ravel().tolist(), form.eyes.ravel().tolist()
    armature_data(rig)[_STORED] = {"format": FORMAT, "cage": cage, "eyes": eyes}


def read(rig: bpy.types.Object) -> "Form | None":
    """Return a head's stored shape, or None if it has the reference head's."""
    if (stored := rig.data.get(_STORED)) is None:
        return None
    if stored["format"] > FORMAT:
        raise InputError(f"'{rig.name}' was made by a newer FaceTalk. Update the add-on.")
    return _form(*(np.array(stored[name], float).tobytes() for name in ("cage", "eyes")))


@lru_cache(4)
def _form(cage: bytes, eyes: bytes) -> "Form":
    from ...face.reshape.transfer_anatomy import Form  # SciPy loads only when it is needed.

    return Form(np.frombuffer(cage).reshape(-1, 3), np.frombuffer(eyes).reshape(-1, 4))


def anatomy_of(rig: bpy.types.Object) -> Anatomy:
    """Return a head's anatomy, with its muscles as they were before any edit."""
    return form.anatomy if (form := read(rig)) else reference_anatomy()
