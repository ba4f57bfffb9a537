"""The ARKit shapes and the visemes, on a cage of any form."""

import numpy as np

from ...arrays import Floats
from ...motion.channels import JAW, SEAL, TONGUE_OUT, TONGUE_UP, TUCK
from ...motion.mouth.visemes import MUSCLES, shape_of
from ...speech.phonetics.ipa import LETTERS
from ..geometry import rotate_points
from ..head.mesh import reference_head
from ..reshape.transfer_anatomy import Form
from ..skin.collisions import RimCollider, SolidCollider
from ..skin.reference_flesh import lower_teeth_mask
from .wrap_cage import BLINKS

ShapeOffsets = dict[str, Floats]
# Oculus's names: a sound of each, and what it adds to that sound's muscles.
_VISEMES = {
    "PP": ("p", {SEAL: 1.0}), "FF": ("f", {TUCK: 1.0, JAW: 0.1}), "TH": ("θ", {TONGUE_OUT: 1.0}),
    "DD": ("d", {TONGUE_UP: 1.0}), "kk": ("k", {}), "CH": ("ʃ", {}), "SS": ("s", {}),
    "nn": ("l", {TONGUE_UP: 1.0}), "RR": ("ɹ", {}), "aa": ("ɑ", {}), "E": ("ɛ", {}),
    "I": ("i", {}), "O": ("ɔ", {}), "U": ("u", {}),
}  # fmt: skip


def viseme_poses() -> dict[str, dict[str, float]]:
    """Return the muscle activations of each Oculus viseme, by the name of its shape key."""
    found = {
        f"viseme_{name}": dict(zip(MUSCLES, shape_of(LETTERS[sound]).targets, strict=True)) | more
        for name, (sound, more) in _VISEMES.items()
    }
    return {"viseme_sil": {}, **found}


def transfer_shapes(form: Form) -> ShapeOffsets:
    """Return the reference head's shape keys on the cage, scaled locally to this form."""
    sculpted = reference_head().parts["skin"].shapes
    return {
        name: form.mouth_size * offsets
        if name.startswith(("jaw", "mouthClose"))
        else np.einsum("nij,nj->ni", form.stretch, offsets)
        for name, offsets in ((name, each[: len(form.cage)]) for name, each in sculpted.items())
    }


def fit_to_eyeballs(form: Form, shapes: ShapeOffsets) -> ShapeOffsets:
    """Correct the eye shapes so that lids slide over the eyeballs, and meet in a blink."""
    flesh, found = form.flesh, dict(shapes)
    solids, openings = SolidCollider(flesh), RimCollider(flesh)
    at_rest = openings.close(flesh.rest, np.zeros(len(BLINKS))) - flesh.rest
    for name in (name for name in shapes if name.startswith(("eye", "cheekSquint"))):
        shutting = np.array([name == blink for blink in BLINKS], float)
        points = openings.close(flesh.rest + shapes[name][flesh.vertices], shutting)
        found[name] = shapes[name].copy()
        moves = openings.close(solids.push_out(points, 0), shutting) - flesh.rest
        found[name][flesh.vertices] = moves - at_rest
    return found


def close_lips(form: Form) -> Floats:
    """Return the cage with its lips shut, as every shape key and silence assume."""
    flesh, points = form.flesh, form.cage.copy()
    moves = RimCollider(flesh).close(flesh.rest, np.array([1.0, 0, 0])) - flesh.rest
    points[flesh.vertices] += moves * (flesh.rims.opening == 0)[:, None]
    return points


def rigid_jaw_shapes(form: Form, points: Floats) -> ShapeOffsets:
    """Return the jaw's shape keys for points that it carries rigidly, such as teeth."""
    jaw, teeth = form.anatomy.jaw, reference_head().parts["teeth"].shapes
    is_lower = lower_teeth_mask() > 0
    slides = {name: form.mouth_size * moves[is_lower].mean(0) for name, moves in teeth.items()}
    found = {name: np.broadcast_to(slide, points.shape) for name, slide in slides.items()}
    return found | {"jawOpen": rotate_points(points, np.array(jaw.hinge), 0, jaw.angle) - points}
