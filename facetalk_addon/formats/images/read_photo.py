"""Read a photo as a camera or a phone saved it."""

import contextlib
import io
import warnings
from pathlib import Path

import numpy as np
from PIL import Image, ImageOps, UnidentifiedImageError

from ...errors import InputError
from ...face.photos.imaging.head_crop import Photo

MOST_PIXELS = 120_000_000  # Unpacked, this takes about a gigabyte.
_KINDS = ("JPEG", "PNG", "WEBP", "TIFF", "BMP")
_BEHIND = (200, 208, 216)  # What shows through where a picture is transparent.
_EXIF, _LENS_35_MM = 0x8769, 0xA405
_FILM_DIAGONAL_MM = 43.27


def read_photo(path: Path) -> Photo:
    """Read a photo, turned upright and converted to sRGB."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # Pillow's, on size and on odd EXIF data.
            with Image.open(path, formats=_KINDS) as image:
                if image.width * image.height > MOST_PIXELS:
                    raise Image.DecompressionBombError
                image.load()
                upright = ImageOps.exif_transpose(image) or image
                return Photo(path.name, _in_srgb(upright), _focal_px(image))
    except FileNotFoundError:
        raise InputError(f"'{path}' does not exist. Check its name and folder.") from None
    except Image.DecompressionBombError:
        most = MOST_PIXELS // 1_000_000
        raise InputError(f"'{path}' is over {most} megapixels. Crop it, or shrink it.") from None
    except UnidentifiedImageError:
        kinds = "JPEG, PNG, WebP, TIFF or BMP"
        raise InputError(f"'{path}' is not a {kinds} image. Save it as one of these.") from None
    except (OSError, ValueError, SyntaxError, EOFError) as error:
        if reason := getattr(error, "strerror", None):
            raise InputError(f"Cannot read '{path}': {reason}. Choose another file.") from None
        raise InputError(f"'{path}' is damaged or cut short. Copy it again.") from None


def _in_srgb(image: Image.Image) -> Image.Image:
    if image.mode.startswith("I"):  # Converting would clip 16 bits to white.
        return Image.fromarray((np.asarray(image) >> 8).astype(np.uint8)).convert("RGB")
    profile = image.info.get("icc_profile")
    if image.has_transparency_data:
        image = Image.alpha_composite(Image.new("RGBA", image.size, _BEHIND), image.convert("RGBA"))
    image = image.convert("RGB")
    if profile:  # Phones save wider colours, which would look dull.
        from PIL import ImageCms

        with contextlib.suppress(ImageCms.PyCMSError):
            target = ImageCms.createProfile("sRGB")
            return ImageCms.profileToProfile(image, io.BytesIO(profile), target) or image
    return image


def _focal_px(image: Image.Image) -> float | None:
    lens = image.getexif().get_ifd(_EXIF).get(_LENS_35_MM)
    if not isinstance(lens, int) or not 10 <= lens <= 600:
        return None
    return lens / _FILM_DIAGONAL_MM * float(np.hypot(*image.size))
