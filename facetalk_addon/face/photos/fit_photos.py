"""From a front photo and a profile to a head, its textures, and how well it fits."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Floats
from ...errors import FaceTalkWarning, InputError
from ...runtime.progress import Progress, no_progress
from ..head.landmarks import LANDMARKS, mirror_name
from ..reshape.eyelids import fit_eyes, seat_lids
from .imaging.cameras import triangulated
from .imaging.head_crop import Photo
from .observe import first_fit, shape_from_shading, silhouettes
from .observe.first_fit import FirstFit
from .observe.profile_evidence import GIVEN_M, Named
from .solve import match_landmarks, residual_shape
from .solve.bundle_adjustment import Estimate, joined, solved

Points = Mapping[str, Sequence[float]]

METHODS = ("parts", "rbf")
# Standard deviations in triangulation: of a landmark that was found on the front photo, by its
# part, or on the profile; and of where the fit so far has put it.
_FRONT_M = {"eyes": 0.0005, "mouth": 0.0005, "nose": 0.0012, "brows": 0.003, "outline": 0.003}
_PROFILE_M, _FITTED_M = 0.002, 0.0015
_ODD, _NO_FACE = 200, 600  # The modes' sum of squares. A sound fit has about 50.
_CORNEA_M, _MOST_OUTWARD_M = 0.015, 0.002


@dataclass(frozen=True, eq=False)
class PhotoFit:
    cage: Floats
    eyes_outward: float  # Metres by which the pupils are farther out than the lids suggest.
    study: FirstFit
    landmarks: tuple[Named, Named]  # In each photo's own pixels,
    misses: tuple[Named, Named]  # and from each of them to where the head has it.

    @property
    def error(self) -> float:
        """The root mean square distance at the landmarks, in pixels of the photos."""
        squares = [miss @ miss for each in self.misses for miss in each.values()]
        return float(np.sqrt(np.mean(squares)))


def fitted(
    front: Photo,
    profile: Photo | None = None,
    given: tuple[Points, Points] = ({}, {}),
    method: str = "parts",
    progress: Progress = no_progress,
) -> PhotoFit:
    if method not in METHODS:
        raise InputError(f"'{method}' is no method of fitting. Use {' or '.join(METHODS)}.")
    points = _checked(given[0], front), _checked(given[1], profile)
    progress(0.05, "Finding the face")
    study = first_fit.front_studied(front, profile, points[0])
    if profile:
        progress(0.25, "Tracing the profile")
        study = first_fit.profile_studied(study, profile, points[1])
    progress(0.5, "Shaping the head")
    return shaped(first_fit.corrected(study, points), method)


def shaped(study: FirstFit, method: str) -> PhotoFit:
    _check_shape(study)
    guess, found = study.guess, study.clues()
    for _ in range(2):  # Which vertices make the head's edge changes as it is fitted.
        edges = [
            silhouettes.skin_clues(view, guess.cameras[i], guess.posed(guess.cage, i))
            for i, view in enumerate(study.views)
        ]
        guess = replace(
            guess, hints=shape_from_shading.hints(guess, study.views).beside(study.guess.hints)
        )
        guess = solved(guess, clues := list(map(joined, found, edges)))
    study = replace(study, guess=guess)
    cage = residual_shape.with_outlines(guess, match_landmarks.unfolded(guess.cage), clues)
    outward = _eyes_outward(study, cage)
    cage = seat_lids(cage, outward)
    pairs = list(zip(study.views, guess.cameras, strict=True))
    cage = residual_shape.with_hair(guess, cage, [silhouettes.hair_clues(*p, cage) for p in pairs])
    if method == "parts":
        cage = match_landmarks.by_parts(
            cage, _targets(study, cage), {*study.given[0], *study.given[1]}
        )
    else:
        cage = match_landmarks.by_rbf(cage, _targets(study, cage))
    if not any(LANDMARKS[name].part == "eyes" and "outer" not in name for name in study.given[1]):
        cage = seat_lids(cage, outward)  # Unless the user has said how deep the lids are.
    cage = match_landmarks.lined(cage)
    return PhotoFit(cage, outward, study, *_measured(study, cage))


def _check_shape(study: FirstFit) -> None:
    oddness = np.sum(study.guess.amounts**2)
    if oddness > _NO_FACE and any(study.given):
        raise InputError("These landmarks make no face. Check that each is on the part it names.")
    if oddness > _ODD:
        message = "The head came out very unusual. Check the landmarks on both photos."
        warnings.warn(message, FaceTalkWarning, stacklevel=1)


def _eyes_outward(study: FirstFit, cage: Floats) -> float:
    """Both alike, so that a glance to one side does not stay in the head."""
    if len(irises := study.front.irises) < 2:
        return 0.0
    corneas = np.array([eye.centre - [0, _CORNEA_M * eye.scale, 0] for eye in fit_eyes(cage)])
    camera = study.guess.cameras[0]
    left, right = [iris.centre[0] for iris in irises] - camera.project(corneas)[:, 0]
    return float(np.clip((left - right) / 2 / camera.scale, -_MOST_OUTWARD_M, _MOST_OUTWARD_M))


def _checked(given: Points, photo: Photo | None) -> Named:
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


def _targets(study: FirstFit, cage: Floats) -> Named:
    """Triangulate each landmark. One that the profile hides takes its twin's depth."""
    named = study.named()
    targets: Named = {}
    in_profile = named[1] if len(named) > 1 else {}
    for name in sorted(LANDMARKS, key=lambda name: name not in in_profile):
        near = cage[LANDMARKS[name].vertex].copy()
        if is_hidden := name not in in_profile and mirror_name(name) in targets:
            move = targets[mirror_name(name)] - cage[LANDMARKS[mirror_name(name)].vertex]
            near += move * [0, 1, name not in named[0]] * (mirror_name(name) in in_profile)
        sights = [
            _sight(study, i, name, each[name]) for i, each in enumerate(named) if name in each
        ]
        if sights or is_hidden:
            targets[name] = triangulated([*sights, (np.eye(3), near)])
    return targets


def _sight(study: FirstFit, view: int, name: str, pixel: Floats) -> tuple[Floats, Floats]:
    rows, values = study.guess.cameras[view].equations(pixel)
    doubt = _PROFILE_M if view else _FRONT_M[LANDMARKS[name].part]
    weight = _FITTED_M / (GIVEN_M if name in study.given[view] else doubt)
    expression = _expression(study.guess, view)[LANDMARKS[name].vertex]
    return weight * rows, weight * (values - rows @ expression)


def _expression(guess: Estimate, view: int) -> Floats:
    return guess.posed(np.zeros(guess.expressions.shape[1:]), view)


def _measured(study: FirstFit, cage: Floats) -> tuple[tuple[Named, Named], tuple[Named, Named]]:
    landmarks: tuple[Named, Named] = {}, {}
    misses: tuple[Named, Named] = {}, {}
    for i, (view, named) in enumerate(zip(study.views, study.named(), strict=True)):
        shown = view.to_photo(study.guess.cameras[i].project(study.guess.posed(cage, i)))
        for name in (name for name in LANDMARKS if name in named):
            landmarks[i][name] = view.to_photo(named[name])
            misses[i][name] = shown[LANDMARKS[name].vertex] - landmarks[i][name]
    return landmarks, misses
