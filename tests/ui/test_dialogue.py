"""Dialogues and idling from the panel."""

import bpy
import pytest

from facetalk_addon import lines


@pytest.mark.usefixtures("panel")
def test_speak_adds_the_heads_and_follows_the_cast(scene):
    own = scene.facetalk
    own.source, own.block = "BLOCK", bpy.data.texts.new("Scene")
    own.block.write("ANNA: Hello.\nBEN: Hi.")
    bpy.ops.facetalk.cast_role(person="BEN")
    own.cast["ben"].voice, own.cast["ben"].style = "espeak:m1", "calm"
    assert bpy.ops.facetalk.speak() == {"FINISHED"}
    count, ben = len(scene.objects), scene.objects["Ben"]
    assert (scene.camera.name, lines(ben)[0].settings.role("Ben").voice) == (
        "Cast Camera",
        "espeak:m1",
    )
    ben.name = "Renamed"
    own.block.write(" And welcome.")
    bpy.ops.facetalk.speak()
    assert (len(scene.objects), lines(ben)[0].words[-1][0]) == (count, "welcome")
    bpy.ops.facetalk.idle(first=1, last=200)
    assert lines(own.character)[-1].end_frame == 200
