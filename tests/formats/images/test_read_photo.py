import struct
import zlib

import numpy as np
import pytest
from PIL import Image

from facetalk_addon.errors import InputError
from facetalk_addon.formats.images.read_photo import read_photo


def test_a_phone_photo_is_turned_upright_and_gives_its_lens(tmp_path):
    upright = Image.new("RGB", (30, 40), "blue")
    upright.paste("red", (0, 0, 30, 16))
    exif = Image.Exif()
    exif[0x0112], exif[0x8769] = 6, {0xA405: 26}
    upright.rotate(90, expand=True).save(tmp_path / "phone.jpg", exif=exif)
    photo = read_photo(tmp_path / "phone.jpg")
    assert photo.picture.size == (30, 40)
    assert photo.picture.getpixel((15, 4)) == pytest.approx((255, 0, 0), abs=12)
    assert photo.focal_px == pytest.approx(30, abs=0.1)


def test_sixteen_bits_and_transparency_keep_their_look(tmp_path):
    Image.fromarray(np.full((4, 4), 0x8000, np.uint16)).save(tmp_path / "deep.png")
    Image.new("RGBA", (4, 4), (0, 0, 0, 0)).save(tmp_path / "clear.png")
    assert read_photo(tmp_path / "deep.png").picture.getpixel((0, 0)) == (128, 128, 128)
    assert min(read_photo(tmp_path / "clear.png").picture.getpixel((0, 0))) > 150


def png_claiming(side):
    def chunk(data):
        return struct.pack(">I", len(data) - 4) + data + struct.pack(">I", zlib.crc32(data))

    header = b"IHDR" + struct.pack(">IIBBBBB", side, side, 8, 2, 0, 0, 0)
    return b"\x89PNG\r\n\x1a\n" + chunk(header) + chunk(b"IDAT" + zlib.compress(bytes(99))[:-6])


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (None, "does not exist"),
        (b"Dear diary", "is not a JPEG, PNG"),
        (png_claiming(50), "damaged or cut short"),
        (png_claiming(12_000), "over 120 megapixels"),
        (png_claiming(60_000), "over 120 megapixels"),
    ],
    ids=["missing", "text", "cut", "huge", "vast"],
)
def test_a_bad_file_says_what_is_wrong(tmp_path, data, message):
    if data:
        (tmp_path / "photo.png").write_bytes(data)
    with pytest.raises(InputError, match=message):
        read_photo(tmp_path / "photo.png")
