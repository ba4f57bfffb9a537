"""Trace the edges of a mesh's lips and lids, and tell whether they are fused."""

from dataclasses import replace

import numpy as np
from scipy import ndimage

from ...arrays import Bools, Floats
from ..contours import cheapest_path
from .front_render import FrontRender
from .slits import ACROSS, COLUMNS, MARGIN, VIEW_PX, VIEW_WIDTHS, Slit, side_weights
from .triangles import TriangleMesh

_DENT, _EYE_DENT = 0.6, 0.45  # Of the width: a deeper hollow is the inside of a mouth, or a socket.
_TAPER = 0.04  # Of the width: an eye runs on so far past where its lids are plainly apart.
_TOLERANCE = 0.16  # Of the width: how far the edges may be from where the landmarks say.


def trace_mouth(skin: TriangleMesh, slit: Slit, *, has_teeth: bool) -> Slit:
    """Refine a guess at the mouth to the edges of the lips, or to the crease between them."""
    render = slit.render(skin)
    slit = _measure_depth(slit, render)
    if not _is_fused(render, slit, _DENT / 2 if has_teeth else _DENT):
        return _trace_parted(skin, slit, render)
    if slit.is_shut:
        slit = _trace_crease(slit, render)
    elif not _is_painted_open(slit, render):  # It is a dent, as Suzanne's is, and stays one.
        middle = (slit.upper + slit.lower) / 2
        slit = _measure_depth(replace(slit, upper=middle, lower=middle), render)
    return replace(slit, is_fused=True)


def trace_eye(skin: TriangleMesh, ball: TriangleMesh | None, slit: Slit) -> Slit:
    """Refine a guess at an eye to the edges of its lids, or to their crease if it is shut."""
    render = slit.render(skin)
    depth = np.nan_to_num(render.interpolate(skin.points[:, 1]), nan=np.inf)
    if ball:
        is_open = slit.render(ball).interpolate(ball.points[:, 1]) < depth
    else:
        is_open = depth > slit.centre[1] + 0.25 * slit.width
    hole = _trace_hole(slit, render, is_open)
    slit = _measure_depth(hole or slit, render)
    is_fused = _is_fused(render, slit, _EYE_DENT)
    if hole or (is_fused and _is_painted_open(slit, render)):
        return replace(slit, is_fused=is_fused)
    # The detector sees open eyes in shut ones. The crease is near where it put the lower lid.
    slit = _trace_crease(replace(slit, upper=slit.lower), render)
    if not is_fused:
        slit = _trace_parted(skin, slit, render, _TAPER)
    middle = _smooth((slit.upper + slit.lower) / 2)
    return replace(slit, upper=middle, lower=middle, is_fused=is_fused)


def _trace_parted(skin: TriangleMesh, slit: Slit, render: FrontRender, taper: float = 0.0) -> Slit:
    """Trace rims that the mesh keeps apart: loosely from the landmarks, then more tightly."""
    slit = _resample(slit, *(slit.x[[0, -1]] + np.array([-1, 1]) * _TOLERANCE * slit.width))
    for margin in _TOLERANCE, MARGIN:
        side = side_weights(skin, slit, margin)
        slit = _measure_depth(_trace_side_edges(slit, render, side, margin), render)
    # Beyond the corners the skin is whole, so the side changes gently there.
    heights = (slit.upper + 1.5 * render.pixel, slit.lower - 1.5 * render.pixel)
    pixels = render.to_pixels(np.array([np.c_[slit.x, slit.x, z] for z in heights]))
    jump = np.subtract(*np.nan_to_num(render.sample(render.interpolate(side), pixels)))
    apart = np.flatnonzero((jump > 0.5 * np.percentile(jump, 75)) | (np.abs(ACROSS) < 0.6))
    corners = slit.x[apart[[0, -1]]] + np.array([-1, 1]) * taper * slit.width
    return _resample(slit, *np.clip(corners, *slit.x[[0, -1]]))


def _resample(slit: Slit, first: float, last: float) -> Slit:
    """Resample a slit between new corners at these two X."""
    x = np.linspace(first, last, COLUMNS)
    upper, lower, *depth = (np.interp(x, slit.x, y) for y in (slit.upper, slit.lower, *slit.depth))
    upper[[0, -1]] = lower[[0, -1]] = (upper + lower)[[0, -1]] / 2
    return replace(slit, x=x, upper=upper, lower=lower, depth=np.array(depth))


def _measure_depth(slit: Slit, render: FrontRender) -> Slit:
    clear = 0.03 * slit.width
    heights = (slit.upper + clear, slit.lower - clear)
    pixels = render.to_pixels(np.array([np.c_[slit.x, slit.x, z] for z in heights]))
    # Where a ray falls through the opening, its neighbours that hit the rim are nearer.
    depth = render.sample(ndimage.minimum_filter(render.depth, 5), pixels)
    return replace(slit, depth=ndimage.median_filter(depth, (1, 7), mode="nearest"))


def _is_fused(render: FrontRender, slit: Slit, deepest: float) -> bool:
    """Return whether skin joins the two edges, down the middle, at no great depth."""
    skin, n, margin = render.surface, COLUMNS // 2, 1.5 * _TOLERANCE * slit.width
    is_left = skin.points[skin.triangles, 0] > slit.x[n] + 1e-3 * slit.width
    strip = TriangleMesh(skin.points, skin.triangles[is_left.any(axis=1) & ~is_left.all(axis=1)])
    strip = strip.subset(skin.points[:, 1] < slit.depth[:, n].min() + deepest * slit.width)
    if not len(strip.triangles):
        return False
    heights = np.array([slit.upper[n] + margin, slit.lower[n] - margin])
    ends = render.unproject(render.to_pixels(np.c_[[slit.x[n]] * 2, heights, heights]))
    above, below = strip.islands[strip.triangles[strip.nearest(ends)[0], 0]]
    return bool(above == below)


def _trace_hole(slit: Slit, render: FrontRender, is_open: Bools) -> Slit | None:
    """Trace the outline of the patch of open pixels in the middle; None if there is none."""
    labels = ndimage.label(ndimage.binary_opening(is_open))[0]
    middle = labels[VIEW_PX * 9 // 20 : VIEW_PX * 11 // 20, VIEW_PX * 2 // 5 : VIEW_PX * 3 // 5]
    if not middle.any():
        return None
    patch = labels == np.bincount(middle[middle > 0]).argmax()
    columns = np.flatnonzero(patch.any(axis=0))
    touches_edge = patch[[0, -1]].any() or patch[:, [0, -1]].any()
    if touches_edge or len(columns) < 0.5 * VIEW_PX / VIEW_WIDTHS:
        return None
    at = np.linspace(columns[0], columns[-1], COLUMNS)
    top, bottom = (
        np.interp(at, columns, ndimage.gaussian_filter1d(rows[columns] * 1.0, 1.5, mode="nearest"))
        for rows in (patch.argmax(axis=0), VIEW_PX - patch[::-1].argmax(axis=0))
    )
    (x, upper), (_, lower) = (render.to_plane(np.c_[at + 0.5, rows]).T for rows in (top, bottom))
    upper[[0, -1]] = lower[[0, -1]] = (upper + lower)[[0, -1]] / 2
    return replace(slit, x=x, upper=upper, lower=lower)


def _trace_side_edges(slit: Slit, render: FrontRender, side: Floats, margin: float) -> Slit:
    """Find, in each column, where the upper skin ends and where the lower does."""
    columns = render.to_pixels(np.c_[slit.x, slit.x, slit.upper])[:, 0].astype(int)
    z = render.to_plane(np.c_[np.zeros(VIEW_PX), np.arange(VIEW_PX) + 0.5])[:, 1:]
    seen, depth = render.interpolate(side)[:, columns], render.depth[:, columns]
    is_near = depth < slit.depth.max(axis=0) + 0.15 * slit.width
    reach = 1.5 * margin * slit.width
    is_upper = (seen > 0) & is_near | (z > slit.upper + reach)
    is_lower = (seen < 0) & is_near | (z < slit.lower - reach)
    upper = z[is_upper.argmin(axis=0), 0] + render.pixel / 2
    lower = z[::-1][is_lower[::-1].argmin(axis=0), 0] - render.pixel / 2
    middle, gap = _smooth((upper + lower) / 2), np.maximum(_smooth(upper - lower), 0)
    gap *= np.minimum(4 * (1 - np.abs(ACROSS)), 1)
    return replace(slit, upper=middle + gap / 2, lower=middle - gap / 2)


def _smooth(values: Floats) -> Floats:
    steady = ndimage.median_filter(values, 5, mode="nearest")
    return ndimage.gaussian_filter1d(steady, 1, mode="nearest")


def _is_painted_open(slit: Slit, render: FrontRender) -> bool:
    """Return whether the texture shows an iris or teeth, which vary more than a lid or lip."""
    line = np.c_[slit.x, slit.x, 0.6 * slit.upper + 0.4 * slit.lower][COLUMNS // 5 : -COLUMNS // 5]
    light = render.sample(render.colours().mean(axis=2), render.to_pixels(line))
    return bool(np.percentile(light, 15) < 0.6 * np.percentile(light, 90))


def _trace_crease(slit: Slit, render: FrontRender) -> Slit:
    """Find the deepest, darkest smooth line near the guess, by dynamic programming."""
    guess = render.to_pixels(np.c_[slit.x, slit.x, (slit.upper + slit.lower) / 2])
    blur = VIEW_PX / 40
    sunk = (render.depth - ndimage.gaussian_filter1d(render.depth, blur, 0)) / (blur * render.pixel)
    light = render.colours().mean(axis=2)
    dark = 1 - light / (ndimage.gaussian_filter1d(light, 2 * blur, 0) + 0.02)
    overhang = np.minimum(np.abs(np.gradient(render.depth, axis=0)) / render.pixel, 4) / 8
    shifts = np.arange(-VIEW_PX // 8, VIEW_PX // 8 + 1)
    pixels = guess[:, None] + np.c_[0 * shifts, shifts]
    costs = -render.sample(ndimage.gaussian_filter(sunk + dark + overhang, 1), pixels)
    costs += 3e-4 * shifts**2
    bending = {step: 0.02 * step**2 for step in range(len(shifts), -len(shifts), -1)}
    path = cheapest_path(costs, bending)
    z = _smooth(render.to_plane(pixels[np.arange(COLUMNS), path])[:, 1])
    return _measure_depth(replace(slit, upper=z, lower=z), render)
