"""Gather observations from the photos and the user's landmarks, and make a first fit to them."""

from dataclasses import dataclass, field, replace

import numpy as np

from ....arrays import Floats
from ....errors import InputError, warn
from ...head.landmarks import LANDMARKS, mirror_name
from ...rbf_warp import RbfWarp
from ...reshape.shape_prior import prior
from ..imaging.cameras import FRONT, Camera, align_camera
from ..imaging.head_crop import PX_PER_M, HeadCrop, Photo
from ..solve.bundle_adjustment import Estimate, Observations, ShapeConstraints, concatenate, solve
from . import detect_faces, front, place_profile, profile, stereo
from .front import Front
from .profile_evidence import GIVEN_M, Landmarks2D, LandmarkSets, ProfileEvidence, observe_landmarks

_USUAL_NEARNESS = 0.75  # One over the camera's distance in metres, where the photo does not say.
_USUAL_M = 0.003  # How far each point of an unseen profile may stray from the average.
_MIN_LANDMARKS = {"front": 6, "profile": 4}  # Landmarks, to do without the detector.
_UNMOVED_PX = 0.02  # A landmark this near where it was found is no correction.
_ASTRAY_M = 0.008  # If the user's landmarks are typically this far off, the finding was wrong.
_SMALLEST_PX = 10  # The least spread of the user's landmarks.


@dataclass(frozen=True, eq=False)
class FirstFit:
    """What was observed in each photo, and the cameras and shape that fit it so far."""

    front: Front
    estimate: Estimate
    evidence: ProfileEvidence | None = None
    given: LandmarkSets = field(default_factory=lambda: ({}, {}))  # In the views.

    @property
    def views(self) -> tuple[HeadCrop, ...]:
        return (self.front.view, self.evidence.side.view) if self.evidence else (self.front.view,)

    def observe(self) -> list[Observations]:
        """Return each view's observations, with the user's landmarks among them."""
        found = [front.observe(self.front), *([self.evidence.observe()] if self.evidence else [])]
        given = (observe_landmarks(landmarks, GIVEN_M) for landmarks in self.given)
        return list(map(concatenate, found, given))

    def landmarks(self) -> list[Landmarks2D]:
        """Return each view's landmarks, with the user's in place of those that were found."""
        found = [front.landmarks(self.front) | self.given[0]]
        return [*found, self.evidence.landmarks() | self.given[1]] if self.evidence else found

    def solve(self) -> "FirstFit":
        return replace(self, estimate=solve(self.estimate, self.observe()))


def fit_front(photo: Photo, other: Photo | None, given: Landmarks2D) -> FirstFit:
    """Fit a camera and a shape to the front photo. `other` is the profile, if there is one."""
    try:
        face = detect_faces.front_face(photo, other)
    except detect_faces.NoFaceError:
        if len(given) < _MIN_LANDMARKS["front"]:
            raise
        face = _face_from_landmarks(photo, given)
    seen = front.analyse(photo, face)
    nearness = PX_PER_M * seen.view.zoom / photo.focal_px if photo.focal_px else _USUAL_NEARNESS
    camera = Camera(FRONT, np.zeros(3), np.zeros(2), PX_PER_M, min(nearness, 4))
    camera = align_camera(camera, prior().rest[prior().anchors], seen.points)
    expressions = front.expressions(seen)
    amounts = np.zeros(len(prior().modes) + len(expressions))
    estimate = Estimate((camera,), camera.nearness, amounts, expressions, int(not seen.irises))
    if other is None:
        estimate = replace(estimate, constraints=(hold_profile(estimate),))
    posed = solve(estimate, [front.observe(seen)], may_reshape=False)
    return FirstFit(seen, posed).solve()


def hold_profile(estimate: Estimate) -> ShapeConstraints:
    """Return constraints that hold an unseen profile near the average, as widths are fitted."""
    below_chin, rest = profile.midline()[profile.index_of("chin") :], prior().rest
    crown = np.flatnonzero((np.abs(rest[:, 0]) < 1e-5) & (rest[:, 2] > 0.37))
    line, modes = np.r_[profile.midline(), crown], prior().modes
    depths = modes[:, line, 1] - modes[:, line, 1].mean(axis=1, keepdims=True)
    rows = np.c_[depths, 3 * (modes[:, below_chin, 2] - modes[:, below_chin[:1], 2])].T / _USUAL_M
    rows = np.pad(rows, ((0, 0), (0, len(estimate.expressions))))
    return ShapeConstraints(rows, np.zeros(len(rows)))


def add_profile(first: FirstFit, photo: Photo, given: Landmarks2D) -> FirstFit:
    """Add a profile to the fit, placed by the detector or else by the user's landmarks."""
    cage, nearness = first.estimate.cage, first.estimate.usual_nearness
    can_place = len(given) >= _MIN_LANDMARKS["profile"]
    try:
        found = _trace(first, place_profile.by_detection(photo, cage, nearness))
        if not can_place or _agrees(found, given):
            return _add_details(found)
    except detect_faces.NoFaceError:
        if not can_place:
            raise
    _check_spread(photo, given)
    side = place_profile.by_landmarks(photo, cage, nearness, given)
    found = _trace(first, side)
    if _agrees(found, given):
        return _add_details(found)
    return _with_profile(first, ProfileEvidence(side))


def correct(first: FirstFit, given: LandmarkSets) -> FirstFit:
    """Refit to the landmarks that the user has moved. Those left as found change nothing."""
    moved: LandmarkSets = {}, {}
    given = given[0], _rename_to_side(given[1], first.evidence.side.name) if first.evidence else {}
    views = zip(first.views, first.landmarks(), given, moved, strict=False)
    for view, found, points, kept in views:
        for name, point in points.items():
            pixel = view.from_photo(point)
            if name not in found or np.abs(pixel - found[name]).max() * view.zoom > _UNMOVED_PX:
                kept[name] = pixel
    if not any(moved):
        return first
    evidence = first.evidence and first.evidence.correct(moved[1])
    return FirstFit(front.correct(first.front, moved[0]), first.estimate, evidence, moved).solve()


def _rename_to_side(given: Landmarks2D, side: str) -> Landmarks2D:
    """Rename landmarks to the side that the profile shows, whichever side the user named."""
    return {
        name if name.endswith(side) or mirror_name(name) in given else mirror_name(name): point
        for name, point in given.items()
    }


def _with_profile(first: FirstFit, evidence: ProfileEvidence) -> FirstFit:
    cameras = first.estimate.cameras[0], evidence.side.camera
    return replace(first, evidence=evidence, estimate=replace(first.estimate, cameras=cameras))


def _trace(first: FirstFit, side: place_profile.Side) -> FirstFit:
    """Add a placed profile to the fit, and trace its outline twice."""
    return _retrace(_retrace(_with_profile(first, ProfileEvidence(side))))


def _retrace(first: FirstFit) -> FirstFit:
    """Trace the profile's outline from the current estimate, and solve again."""
    assert first.evidence
    trace = profile.trace_outline(first.views[1], first.estimate.cameras[1], first.estimate.cage)
    return replace(first, evidence=replace(first.evidence, trace=trace)).solve()


def _add_details(first: FirstFit) -> FirstFit:
    """Add the ear and then the stereo matches, refitting after each to make the next surer."""
    assert first.evidence
    evidence = first.evidence.with_ear(first.estimate.cameras[1], first.estimate.cage)
    if evidence.rim is None:
        message = "No ear was found in the profile, so the ears keep their usual place."
        warn([message])
    first = _retrace(replace(first, evidence=evidence).solve())
    assert first.evidence
    matches = stereo.match_features(first.views, first.estimate, evidence.side.name)
    points = evidence.points | matches
    return _retrace(replace(first, evidence=replace(first.evidence, points=points)).solve())


def _agrees(first: FirstFit, given: Landmarks2D) -> bool:
    """Return whether the fit puts the profile's landmarks near where the user has them."""
    points = first.estimate.cage[[LANDMARKS[name].vertex for name in given]]
    pixels = first.views[1].from_photo(np.array([*given.values()]))
    apart = np.linalg.norm(first.estimate.cameras[1].project(points) - pixels, axis=1)
    return bool(np.median(apart) < _ASTRAY_M * PX_PER_M)


def _face_from_landmarks(photo: Photo, given: Landmarks2D) -> Floats:
    """Make up the detector's points, by warping the reference head's onto the landmarks."""
    _check_spread(photo, given)
    names = [name for name in given if name != "lip_lower"]
    rest, pixels = prior().rest, np.array([given[name] for name in names])
    points = rest[[LANDMARKS[name].vertex for name in names]]
    camera = align_camera(Camera(FRONT, np.zeros(3), np.zeros(2), PX_PER_M, 0), points, pixels)
    vertices, offsets = front.anchors()
    warp = RbfWarp(camera.project(points), pixels, smoothing=1e-3)
    return warp(camera.project(rest[vertices] + offsets))


def _check_spread(photo: Photo, given: Landmarks2D) -> None:
    if np.std([*given.values()], axis=0).max() < _SMALLEST_PX:
        raise InputError(f"The landmarks for '{photo.name}' lie on one spot. Give them in pixels.")
