"""From the photos, and any landmarks that the user gives, to clues and a first fit to them."""

import warnings
from dataclasses import dataclass, field, replace

import numpy as np

from ....arrays import Floats
from ....errors import FaceTalkWarning, InputError
from ...head.landmarks import LANDMARKS, mirror_name
from ...rbf_warp import RbfWarp
from ...reshape.shape_prior import prior
from ..imaging.cameras import FRONT, Camera, aligned
from ..imaging.head_crop import PX_PER_M, HeadCrop, Photo
from ..solve.bundle_adjustment import Estimate, Observations, ShapeConstraints, joined, solved
from . import detect_faces, front, place_profile, profile, stereo
from .front import Front
from .profile_evidence import GIVEN_M, Evidence, Named, clues_of

_USUAL_NEARNESS = 0.75  # One over the camera's distance in metres, where the photo does not say.
_USUAL_M = 0.003  # How far each point of an unseen profile may stray from the average.
_ENOUGH = {"front": 6, "profile": 4}  # Landmarks, to do without the detector.
_UNMOVED_PX = 0.02  # A landmark this near where it was found is no correction.
_ASTRAY_M = 0.008  # If the user's landmarks are typically this far off, the finding was wrong.
_SMALLEST_PX = 10  # The least spread of the user's landmarks.


@dataclass(frozen=True, eq=False)
class FirstFit:
    front: Front
    guess: Estimate
    evidence: Evidence | None = None
    given: tuple[Named, Named] = field(default_factory=lambda: ({}, {}))  # In the views.

    @property
    def views(self) -> tuple[HeadCrop, ...]:
        return (self.front.view, self.evidence.side.view) if self.evidence else (self.front.view,)

    def clues(self) -> list[Observations]:
        found = [front.clues(self.front), *([self.evidence.clues()] if self.evidence else [])]
        return [joined(f, clues_of(g, GIVEN_M)) for f, g in zip(found, self.given, strict=False)]

    def named(self) -> list[Named]:
        found = [front.named(self.front), *([self.evidence.named()] if self.evidence else [])]
        return [each | given for each, given in zip(found, self.given, strict=False)]

    def solved(self) -> "FirstFit":
        return replace(self, guess=solved(self.guess, self.clues()))


def front_studied(photo: Photo, other: Photo | None, given: Named) -> FirstFit:
    try:
        face = detect_faces.front_face(photo, other)
    except detect_faces.NoFaceError:
        if len(given) < _ENOUGH["front"]:
            raise
        face = _face_from(photo, given)
    seen = front.studied(photo, face)
    nearness = PX_PER_M * seen.view.zoom / photo.focal_px if photo.focal_px else _USUAL_NEARNESS
    camera = Camera(FRONT, np.zeros(3), np.zeros(2), PX_PER_M, min(nearness, 4))
    camera = aligned(camera, prior().rest[prior().anchors], seen.points)
    expressions = front.expressions(seen)
    amounts = np.zeros(len(prior().modes) + len(expressions))
    guess = Estimate((camera,), camera.nearness, amounts, expressions, int(not seen.irises))
    if other is None:
        guess = replace(guess, hints=usual_profile(guess))
    posed = solved(guess, [front.clues(seen)], may_reshape=False)
    return FirstFit(seen, posed).solved()


def usual_profile(guess: Estimate) -> ShapeConstraints:
    """With no profile, widths would be met by modes that also bend the outline any way."""
    below_chin, rest = profile.midline()[profile.place_of("chin") :], prior().rest
    line = np.r_[
        profile.midline(), np.flatnonzero((np.abs(rest[:, 0]) < 1e-5) & (rest[:, 2] > 0.37))
    ]
    modes = prior().modes
    depths = modes[:, line, 1] - modes[:, line, 1].mean(axis=1, keepdims=True)
    rows = np.c_[depths, 3 * (modes[:, below_chin, 2] - modes[:, below_chin[:1], 2])].T / _USUAL_M
    return ShapeConstraints(
        np.pad(rows, ((0, 0), (0, len(guess.expressions)))), np.zeros(len(rows))
    )


def profile_studied(study: FirstFit, photo: Photo, given: Named) -> FirstFit:
    cage, nearness = study.guess.cage, study.guess.usual_nearness
    can_place = len(given) >= _ENOUGH["profile"]
    try:
        found = _traced(study, place_profile.found(photo, cage, nearness))
        if not can_place or _agrees(found, given):
            return _looked_closer(found)
    except detect_faces.NoFaceError:
        if not can_place:
            raise
    _check_spread(photo, given)
    side = place_profile.placed(photo, cage, nearness, given)
    found = _traced(study, side)
    return _looked_closer(found if _agrees(found, given) else _beside(study, Evidence(side)))


def corrected(study: FirstFit, given: tuple[Named, Named]) -> FirstFit:
    """So that a file of the landmarks as they were found gives the same head, only moves count."""
    moved: tuple[Named, Named] = {}, {}
    given = given[0], _on_side(given[1], study.evidence.side.name) if study.evidence else {}
    for view, found, points, kept in zip(study.views, study.named(), given, moved, strict=False):
        for name, point in points.items():
            pixel = view.from_photo(point)
            if name not in found or np.abs(pixel - found[name]).max() * view.zoom > _UNMOVED_PX:
                kept[name] = pixel
    if not any(moved):
        return study
    evidence = study.evidence and study.evidence.corrected(moved[1])
    return FirstFit(front.corrected(study.front, moved[0]), study.guess, evidence, moved).solved()


def _on_side(given: Named, side: str) -> Named:
    """A profile shows one ear and one eye, whichever side the user names."""
    return {
        name if name.endswith(side) or mirror_name(name) in given else mirror_name(name): point
        for name, point in given.items()
    }


def _beside(study: FirstFit, evidence: Evidence) -> FirstFit:
    cameras = study.guess.cameras[0], evidence.side.camera
    return replace(study, evidence=evidence, guess=replace(study.guess, cameras=cameras))


def _traced(study: FirstFit, side: place_profile.Side) -> FirstFit:
    study = _beside(study, Evidence(side))
    return _retraced(_retraced(study))


def _retraced(study: FirstFit) -> FirstFit:
    assert study.evidence
    trace = profile.traced(study.views[1], study.guess.cameras[1], study.guess.cage)
    return replace(study, evidence=replace(study.evidence, trace=trace)).solved()


def _looked_closer(study: FirstFit) -> FirstFit:
    """Each finding brings the head nearer, which makes the next one surer."""
    assert study.evidence
    if study.evidence.trace is None:
        return study
    evidence = study.evidence.with_ear(study.guess.cameras[1], study.guess.cage)
    if evidence.rim is None:
        message = "No ear was found in the profile, so the ears keep their usual place."
        warnings.warn(message, FaceTalkWarning, stacklevel=1)
    study = _retraced(replace(study, evidence=evidence).solved())
    assert study.evidence
    views, guess = study.views, study.guess
    points = (evidence.points or {}) | stereo.matches(
        views, guess.cameras, guess.posed(guess.cage, 0), evidence.side.name
    )
    return _retraced(replace(study, evidence=replace(study.evidence, points=points)).solved())


def _agrees(study: FirstFit, given: Named) -> bool:
    points = study.guess.cage[[LANDMARKS[name].vertex for name in given]]
    pixels = study.views[1].from_photo(np.array([*given.values()]))
    apart = np.linalg.norm(study.guess.cameras[1].project(points) - pixels, axis=1)
    return bool(np.median(apart) < _ASTRAY_M * PX_PER_M)


def _face_from(photo: Photo, given: Named) -> Floats:
    """The detector's points as they would be, were they on the reference head."""
    _check_spread(photo, given)
    names = [name for name in given if name != "lip_lower"]
    rest, pixels = prior().rest, np.array([given[name] for name in names])
    points = rest[[LANDMARKS[name].vertex for name in names]]
    camera = aligned(Camera(FRONT, np.zeros(3), np.zeros(2), PX_PER_M, 0), points, pixels)
    vertices, offsets = front.anchors()
    warp = RbfWarp(camera.project(points), pixels, smoothing=1e-3)
    return warp(camera.project(rest[vertices] + offsets))


def _check_spread(photo: Photo, given: Named) -> None:
    if np.std([*given.values()], axis=0).max() < _SMALLEST_PX:
        raise InputError(f"The landmarks for '{photo.name}' lie on one spot. Give them in pixels.")
