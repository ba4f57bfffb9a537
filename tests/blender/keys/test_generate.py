import numpy as np
import pytest

from facetalk_addon import Settings, speak
from facetalk_addon.rigs.retarget.own_head import tracks
from tests.blender import measure
from tests.support import PROSE, figure, performed


@pytest.mark.parametrize(
    ("style", "overall", "busiest"),
    [("natural", 0.17, 0.5), ("lips", 0.32, 0.5), ("cartoon", 0.2, 0.57)],
)
def test_the_keys_are_sparse_smooth_and_true(scene, rig, style, overall, busiest):
    scene.camera = None
    speak(rig, PROSE, Settings(style=style), start_frame=40)
    performance = performed(PROSE, style=style)
    curves, shares = measure.curves(rig), []
    assert len(curves) == len(tracks(performance))
    for control, track in tracks(performance).items():
        curve = curves[control.path, control.index]
        fitted = np.array(
            [curve.evaluate(f) for f in np.arange(0, len(track.values) - 0.9, 0.25) + 40]
        )
        allowed = np.radians(0.2) if "rotation" in control.path else 0.03
        assert np.abs(fitted[::4] - track.values).max() <= allowed
        assert track.values.min() - 1e-5 <= fitted.min() < fitted.max() <= track.values.max() + 1e-5
        assert curve.group.name == control.group
        for key in curve.keyframe_points:
            assert (key.interpolation, key.handle_left_type, key.handle_right_type) == (
                "BEZIER",
                "ALIGNED",
                "ALIGNED",
            )
            assert key.co.x.is_integer()
        shares.append(len(curve.keyframe_points) / len(track.values))
    assert figure("keys, against every frame", np.mean(shares)) <= overall
    assert figure("on the busiest channel", max(shares)) <= busiest


def test_what_does_not_move_gets_no_curve(rig):
    speak(rig, "Ah.", Settings(style="lips"))
    assert {curve.group.name for curve in measure.curves(rig).values()} == {"Jaw", "Lips"}
    assert ('["orbicularis_oris_seal"]', 0) not in measure.curves(rig)
