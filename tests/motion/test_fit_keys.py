import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from facetalk_addon.motion.fit_keys import fit

LEVELS = st.sampled_from([0.0, 1.0]) | st.floats(0, 1)
CURVES = st.lists(st.lists(LEVELS, min_size=2, max_size=40).map(np.array), min_size=1, max_size=4)


def bezier(keys, index, t):
    third = (keys.frames[index + 1] - keys.frames[index]) / 3
    a, d = keys.values[index : index + 2]
    b, c = a + keys.slopes[index] * third, d - keys.slopes[index + 1] * third
    return a * (1 - t) ** 3 + 3 * b * t * (1 - t) ** 2 + 3 * c * t**2 * (1 - t) + d * t**3


@given(CURVES, st.floats(0.001, 0.3), st.booleans())
def test_a_fit_is_close_on_every_frame_and_never_overshoots(curves, tolerance, smooth):
    if smooth:
        curves = [np.convolve(np.repeat(curve, 3), np.hanning(7) / 3) for curve in curves]
    for curve, keys in zip(
        curves, fit(curves, [np.full(len(c), tolerance) for c in curves]), strict=True
    ):
        assert (keys.frames[0], keys.frames[-1]) == (0, len(curve) - 1)
        for index, (first, last) in enumerate(zip(keys.frames, keys.frames[1:], strict=False)):
            on_frames = bezier(keys, index, np.linspace(0, 1, last - first + 1))
            assert np.abs(on_frames - curve[first : last + 1]).max() <= tolerance + 1e-9
            between = bezier(keys, index, np.linspace(0, 1, 50))
            assert np.ptp(between) <= abs(curve[first] - curve[last]) + 1e-9


def test_a_wave_is_keyed_on_its_crests_and_troughs():
    wave = 0.5 - 0.5 * np.cos(np.arange(61) * np.pi / 10)
    assert fit([wave], [np.full(61, 0.028)])[0].frames.tolist() == list(range(0, 61, 10))
