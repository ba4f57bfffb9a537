"""Fit a head to a front photo and a profile, and measure how well it fits."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Floats
from ...errors import InputError, warn
from ...runtime.progress import Progress, no_progress
from ..head.landmarks import LANDMARKS, mirror_name
from ..reshape.eyes_and_lids import fit_eyes, seat_lids
from .imaging.cameras import triangulate
from .imaging.head_crop import Photo
from .observe import first_fit, shape_from_shading, silhouettes
from .observe.first_fit import FirstFit
from .observe.profile_evidence import GIVEN_M, Landmarks2D, LandmarkSets
from .solve import match_landmarks, residual_shape
from .solve.bundle_adjustment import concatenate, solve

Points = Mapping[str, Sequence[float]]

METHODS = ("parts", "rbf")
# Standard deviations in triangulation: of a landmark that was found on the front photo, by its
# part, or on the profile; and of where the fit so far has put it.
_FRONT_M = {"eyes": 0.0005, "mouth": 0.0005, "nose": 0.0012, "brows": 0.003, "outline": 0.003}
_PROFILE_M, _FITTED_M = 0.002, 0.0015
_UNUSUAL, _NO_FACE = 200, 600  # The modes' sum of squares. A sound fit has about 50.
_CORNEA_M, _MOST_OUTWARD_M = 0.015, 0.002


@dataclass(frozen=True, eq=False)
class PhotoFit:
    """A fitted cage, with the cameras and landmarks that it was fitted to."""

    cage: Floats
    eyes_outward: float  # Metres by which the pupils are farther out than the lids suggest.
    first_fit: FirstFit
    landmarks: LandmarkSets  # In each photo's own pixels,
    residuals: LandmarkSets  # and from each of them to where the head has it.

    @property
    def error(self) -> float:
        """The root mean square distance at the landmarks, in pixels of the photos."""
        squares = [miss @ miss for each in self.residuals for miss in each.values()]
        return float(np.sqrt(np.mean(squares)))


def fit_photos(
    front: Photo,
    profile: Photo | None = None,
    given: tuple[Points, Points] = ({}, {}),
    method: str = "parts",
    progress: Progress = no_progress,
) -> PhotoFit:
    """Fit the cage to one or two photos. `given` has the user's landmarks on each, in pixels."""
    if method not in METHODS:
        raise InputError(f"'{method}' is no method of fitting. Use {' or '.join(METHODS)}.")
    points = _check_landmarks(given[0], front), _check_landmarks(given[1], profile)
    progress(0.05, "Finding the face")
    first = first_fit.fit_front(front, profile, points[0])
    if profile:
        progress(0.25, "Tracing the profile")
        first = first_fit.add_profile(first, profile, points[1])
    progress(0.5, "Shaping the head")
    return refine_fit(first_fit.correct(first, points), method)


def refine_fit(first: FirstFit, method: str) -> PhotoFit:
    """Refine a first fit with silhouettes, shading and hair, and then match its landmarks."""
    _check_shape(first)
    estimate, found = first.estimate, first.observe()
    for _ in range(2):  # Which vertices make the head's edge changes as it is fitted.
        edges = [
            silhouettes.observe_skin(view, estimate.cameras[i], estimate.posed(estimate.cage, i))
            for i, view in enumerate(first.views)
        ]
        observed = list(map(concatenate, found, edges))
        constraints = shape_from_shading.observe(estimate, first.views), *first.estimate.constraints
        estimate = solve(replace(estimate, constraints=constraints), observed)
    first = replace(first, estimate=estimate)
    cage = match_landmarks.unfold_midline(estimate.cage)
    cage = residual_shape.fit_outlines(estimate, cage, observed)
    outward = _eyes_outward(first, cage)
    cage = seat_lids(cage, outward)
    pairs = zip(first.views, estimate.cameras, strict=True)
    hair = [silhouettes.observe_hair(view, camera, cage) for view, camera in pairs]
    cage = residual_shape.fit_hair(estimate, cage, hair)
    targets = _triangulate_landmarks(first, cage)
    if method == "parts":
        cage = match_landmarks.by_parts(cage, targets, {*first.given[0], *first.given[1]})
    else:
        cage = match_landmarks.by_rbf(cage, targets)
    if not any(LANDMARKS[name].part == "eyes" and "outer" not in name for name in first.given[1]):
        cage = seat_lids(cage, outward)  # Unless the user has said how deep the lids are.
    cage = match_landmarks.hide_lining(cage)
    return PhotoFit(cage, outward, first, *_measure_residuals(first, cage))


def _check_shape(first: FirstFit) -> None:
    """Refuse, or warn of, a shape that is far from any that the prior knows."""
    sum_of_squares = np.sum(first.estimate.amounts**2)
    if sum_of_squares > _NO_FACE and any(first.given):
        raise InputError("These landmarks make no face. Check that each is on the part it names.")
    if sum_of_squares > _UNUSUAL:
        message = "The head came out very unusual. Check the landmarks on both photos."
        warn([message])


def _eyes_outward(first: FirstFit, cage: Floats) -> float:
    """Measure how far out the pupils lie, alike for both so that a sideways glance cancels."""
    if len(irises := first.front.irises) < 2:
        return 0.0
    corneas = np.array([eye.centre - [0, _CORNEA_M * eye.scale, 0] for eye in fit_eyes(cage)])
    camera = first.estimate.cameras[0]
    left, right = [iris.centre[0] for iris in irises] - camera.project(corneas)[:, 0]
    return float(np.clip((left - right) / 2 / camera.scale, -_MOST_OUTWARD_M, _MOST_OUTWARD_M))


def _check_landmarks(given: Points, photo: Photo | None) -> Landmarks2D:
    """Return the user's landmarks as arrays. Refuse unknown names and points off the photo."""
    if photo is None:
        return {}
    size, points = np.array(photo.picture.size), {}
    for name, point in given.items():
        if name not in LANDMARKS:
            raise InputError(f"'{name}' is no landmark. Use names such as 'nose_tip'.")
        points[name] = np.array(point, float)
        if points[name].shape != (2,) or not np.all(np.abs(points[name] / size - 0.5) < 0.75):
            raise InputError(
                f"The landmark '{name}' is not on '{photo.name}', which is {size[0]} by {size[1]} "
                "pixels. Move it, or use the landmarks that were made for this photo."
            )
    return points


def _triangulate_landmarks(first: FirstFit, cage: Floats) -> Landmarks2D:
    """Triangulate each landmark. One that the profile hides takes its twin's depth."""
    named = first.landmarks()
    targets: Landmarks2D = {}
    in_profile = named[1] if len(named) > 1 else {}
    for name in sorted(LANDMARKS, key=lambda name: name not in in_profile):
        near = cage[LANDMARKS[name].vertex].copy()
        if is_hidden := name not in in_profile and mirror_name(name) in targets:
            move = targets[mirror_name(name)] - cage[LANDMARKS[mirror_name(name)].vertex]
            near += move * [0, 1, name not in named[0]] * (mirror_name(name) in in_profile)
        rays = [_ray_equations(first, i, name, n[name]) for i, n in enumerate(named) if name in n]
        if rays or is_hidden:
            targets[name] = triangulate([*rays, (np.eye(3), near)])
    return targets


def _ray_equations(first: FirstFit, view: int, name: str, pixel: Floats) -> tuple[Floats, Floats]:
    """Return the two weighted equations that one view of a landmark gives its position."""
    rows, values = first.estimate.cameras[view].equations(pixel)
    sigma = _PROFILE_M if view else _FRONT_M[LANDMARKS[name].part]
    weight = _FITTED_M / (GIVEN_M if name in first.given[view] else sigma)
    expression = first.estimate.posed(np.zeros_like(first.estimate.cage), view)
    return weight * rows, weight * (values - rows @ expression[LANDMARKS[name].vertex])


def _measure_residuals(first: FirstFit, cage: Floats) -> tuple[LandmarkSets, LandmarkSets]:
    """Return each photo's landmarks and their residuals, in the photo's own pixels."""
    landmarks: LandmarkSets = {}, {}
    residuals: LandmarkSets = {}, {}
    for i, (view, named) in enumerate(zip(first.views, first.landmarks(), strict=True)):
        shown = view.to_photo(first.estimate.cameras[i].project(first.estimate.posed(cage, i)))
        for name in (name for name in LANDMARKS if name in named):
            landmarks[i][name] = view.to_photo(named[name])
            residuals[i][name] = shown[LANDMARKS[name].vertex] - landmarks[i][name]
    return landmarks, residuals
