"""From the files of two photos to a head. It needs no Blender, so a child process can run it."""

from dataclasses import dataclass
from pathlib import Path

from ...face.photos.fit_photos import fit_photos
from ...face.photos.observe.profile_evidence import Landmarks2D
from ...face.photos.textured_head import TexturedHead, build_textured_head
from ...runtime.progress import Progress, no_progress
from ..documents.landmarks_json import Landmarks, read_landmarks
from .read_photo import read_photo


@dataclass(frozen=True, eq=False)
class PhotoFitResult:
    likeness: TexturedHead
    error: float  # The root mean square distance at the landmarks, in pixels of the photos.
    landmarks: Landmarks


def fit_photo_files(
    front: Path,
    profile: Path | None = None,
    landmarks: Landmarks | Path | None = None,
    method: str = "parts",
    *,
    progress: Progress = no_progress,
) -> PhotoFitResult:
    given = read_landmarks(landmarks) if isinstance(landmarks, Path) else landmarks or Landmarks()
    photos = read_photo(front), read_photo(profile) if profile else None
    fit = fit_photos(*photos, (given.front, given.profile), method, progress)
    progress(0.7, "Blending the photos")
    used = Landmarks(given.mesh, *map(_plain, fit.landmarks))
    return PhotoFitResult(build_textured_head(fit), fit.error, used)


def _plain(named: Landmarks2D) -> dict[str, tuple[float, float]]:
    return {name: (round(float(x), 2), round(float(y), 2)) for name, (x, y) in named.items()}
