"""The reference head as other people: the face, skin, hair and shirt that tell them apart."""

import io
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import count

import numpy as np
from PIL import Image

from ...arrays import Floats
from ..geometry import smoothstep
from ..head.mesh import ASSETS, Head
from .deform import reshape_head
from .shape_prior import prior

Rgb = tuple[float, float, float]

# A bob is the short hair drawn down behind the temples, and out over the ears.
_BOB_TOP_M, _BOB_RIM_M, _BOB_END_M = 0.375, 0.32, 0.235
_BOB_FRONT_M, _BOB_OUT = (-0.105, -0.075), 0.16


@dataclass(frozen=True)
class Appearance:
    """One person's looks: `face` weights the shape prior's modes; `skin` and `hair` are tints."""

    face: tuple[float, ...]
    skin: Rgb
    hair: Rgb
    shirt: Rgb  # Linear.
    has_bob: bool = False


_WOMEN = (
    Appearance(
        (0, -1.3, -0.4, -0.6, 1.2), (1.02, 1.02, 1.03), (1.2, 0.92, 0.8), (0.25, 0.03, 0.035), True
    ),
    Appearance(
        (1.2, -1.2, 0, -0.4, 1.1), (0.66, 0.6, 0.54), (0.45, 0.48, 0.55), (0.42, 0.25, 0.03), True
    ),
    Appearance(
        (-0.7, -1.1, 0, -0.9, 1.4), (1.05, 1.09, 1.13), (2.9, 3.0, 2.6), (0.03, 0.14, 0.08), True
    ),
)
_MEN = (
    Appearance((-0.3, 0.7, 0.2, 0.4), (0.94, 0.93, 0.9), (0.6, 0.62, 0.66), (0.025, 0.06, 0.13)),
    Appearance((1.6, 0.6, 0.3, 0.3), (0.56, 0.5, 0.46), (0.35, 0.38, 0.45), (0.35, 0.35, 0.33)),
    Appearance((-1.1, 1.0, 0, 0.8, -0.6), (1.02, 1.0, 1.02), (2.1, 2.75, 3.5), (0.09, 0.05, 0.025)),
)


def generate_appearances(*, is_female: bool) -> Iterator[Appearance]:
    """Yield three designed appearances, and then endless variations on them."""
    own, rng = _WOMEN if is_female else _MEN, np.random.default_rng(int(is_female))
    yield from own
    for number in count():
        look, other = own[number % 3], own[(number + 1 + number // 3) % 3]
        face = tuple(np.r_[look.face, np.zeros(12 - len(look.face))] + rng.normal(0, 0.5, 12))
        red, green, blue = 0.02 + 0.3 * rng.random(3) ** 2
        yield replace(look, face=face, hair=other.hair, shirt=(red, green, blue))


def build_head(look: Appearance) -> Head:
    head = reshape_head(prior().rest + np.tensordot(look.face, prior().modes[: len(look.face)], 1))
    if not look.has_bob:
        return head
    hair = replace(head.parts["hair"], vertices=_lengthen_to_bob(head.parts["hair"].vertices))
    return replace(head, parts={**head.parts, "hair": hair})


def tint_textures(look: Appearance) -> dict[str, bytes]:
    """Return tinted image files by stock name, since Workbench and exports ignore a tint node."""
    tints = {"skin.jpg": look.skin, "hair.webp": look.hair}
    return {name: _tint_texture(name, tint) for name, tint in tints.items()}


def _tint_texture(name: str, factors: Rgb) -> bytes:
    with Image.open(ASSETS / name) as stock, io.BytesIO() as data:
        gains = (*factors, 1)[: len(stock.getbands())]
        table = [min(round(level * gain), 255) for gain in gains for level in range(256)]
        stock.point(table).save(data, stock.format, quality=85, method=0)
        return data.getvalue()


def _lengthen_to_bob(hair: Floats) -> Floats:
    x, y, z = hair.T
    behind = smoothstep(*_BOB_FRONT_M, y)
    heights = _BOB_END_M, _BOB_END_M + 0.015, _BOB_TOP_M
    lowered = np.interp(z, (z.min(), _BOB_RIM_M, _BOB_TOP_M), heights)
    drop = behind * np.maximum(z - lowered, 0) * (z < _BOB_TOP_M)
    wide = 1 + _BOB_OUT * behind * smoothstep(_BOB_TOP_M + 0.03, _BOB_RIM_M + 0.02, z)
    return np.c_[x * wide, y, z - drop].astype(hair.dtype)
