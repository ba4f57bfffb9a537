"""The shape of a head that is not the reference head's, kept on its armature."""

from functools import lru_cache
from typing import TYPE_CHECKING

import bpy
import numpy as np

from ...errors import InputError
from ...face.head.anatomy import Anatomy, reference_anatomy

if TYPE_CHECKING:
    from ...face.reshape.transfer_anatomy import Form

FORMAT = 1
_STORED = "facetalk_form"


def write(rig: bpy.types.Object, form: "Form") -> None:
    cage, eyes = form.cage.ravel().tolist(), form.eyes.ravel().tolist()
    rig.data[_STORED] = {"format": FORMAT, "cage": cage, "eyes": eyes}


def read(rig: bpy.types.Object) -> "Form | None":
    if (stored := rig.data.get(_STORED)) is None:
        return None
    if stored["format"] > FORMAT:
        raise InputError(f"'{rig.name}' was made by a newer FaceTalk. Update the add-on.")
    return _form(*(np.array(stored[name], float).tobytes() for name in ("cage", "eyes")))


@lru_cache(4)
def _form(cage: bytes, eyes: bytes) -> "Form":
    from ...face.reshape.transfer_anatomy import (
        Form,  # With SciPy, which a head on shape keys never needs.
    )

    return Form(np.frombuffer(cage).reshape(-1, 3), np.frombuffer(eyes).reshape(-1, 4))


def anatomy_of(rig: bpy.types.Object) -> Anatomy:
    """With the muscles that it began with."""
    return form.anatomy if (form := read(rig)) else reference_anatomy()
