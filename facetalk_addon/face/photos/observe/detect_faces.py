"""Find the one face in each photo, and say what is wrong if the photos will not do."""

import numpy as np

from ....arrays import Floats
from ....errors import InputError
from ...detection.detector import Detection, confirm_faces, detect_candidates
from ..imaging.head_crop import Photo

_SIDEWAYS = 0.42  # The nose is this far from between the ears, in face widths, in a profile.
_MOST_YAW_DEG = 25  # In a front photo.
_LEAST_YAW_DEG = 50  # In a profile.
_SMALLEST_PX = 40  # Between the eyes' outer corners.
_CLEAR_ODDS = 1.2  # Log odds above which a detection is no ear or fold of cloth.
_SAME_SIZE = 0.5  # A second profile counts if it is at least this large, beside the first.


class NoFaceError(InputError):
    """No face was detected. Landmarks that the user places can make up for this."""


def front_face(front: Photo, profile: Photo | None) -> Floats:
    """Return the detector's points on the front photo's one face, or say what is wrong."""
    seen = detect_candidates(front.picture)
    faces = confirm_faces(front.picture, seen)
    if len(faces) > 1:
        raise InputError(f"'{front.name}' shows {len(faces)} faces. Crop it to one.")
    if faces and abs(_yaw_degrees(faces[0])) < _MOST_YAW_DEG:
        if np.linalg.norm(faces[0][33] - faces[0][263]) < _SMALLEST_PX:
            raise InputError(f"The face in '{front.name}' is too small. Use a closer photo.")
        return faces[0][:, :2]
    if not faces and not (seen and abs(_sideways(seen[0])) > _SIDEWAYS):
        raise NoFaceError(
            f"No face was found in '{front.name}'. Use an upright, well-lit photo of a whole face."
        )
    if profile and _count_frontal(profile, detect_candidates(profile.picture), _MOST_YAW_DEG):
        raise InputError(
            f"The photos are swapped: '{front.name}' is the profile. Give '{profile.name}' first."
        )
    raise InputError(f"The face in '{front.name}' is turned aside. Use a photo from the front.")


def side_faces(profile: Photo) -> list[Detection]:
    """Return the candidates for the face in a profile, the likeliest first."""
    seen = detect_candidates(profile.picture)
    if count := _count_frontal(profile, seen, _LEAST_YAW_DEG):
        if count > 1:
            raise InputError(f"'{profile.name}' shows {count} faces. Crop it to one.")
        raise InputError(
            f"'{profile.name}' is no profile: the face looks toward the camera. "
            "Use a photo from the side, or the front photo alone."
        )
    if not seen or seen[0].odds < _CLEAR_ODDS:  # A profile is at the limit of what it can see.
        return detect_candidates(profile.picture, (-0.3, 0.0, 0.3))
    least = _SAME_SIZE * seen[0].square.side
    if (count := sum(each.odds > _CLEAR_ODDS and each.square.side > least for each in seen)) > 1:
        raise InputError(f"'{profile.name}' shows {count} faces. Crop it to one.")
    return seen


def looks_right(detection: Detection) -> bool:
    return _sideways(detection) > 0


def _count_frontal(photo: Photo, seen: list[Detection], most_yaw_deg: float) -> int:
    """Count the faces that look toward the camera, within this angle."""
    ahead = [each for each in seen if abs(_sideways(each)) < _SIDEWAYS]
    return sum(
        abs(_yaw_degrees(face)) < most_yaw_deg for face in confirm_faces(photo.picture, ahead)
    )


def _yaw_degrees(face: Floats) -> float:
    across = face[[263, 454]].sum(axis=0) - face[[33, 234]].sum(axis=0)
    return float(np.degrees(np.arctan2(across[2], np.linalg.norm(across[:2]))))


def _sideways(detection: Detection) -> float:
    """Return how far right of the ears the nose is, in widths of the face."""
    return float(detection.points[2, 0] - detection.points[4:, 0].mean()) / detection.square.side
