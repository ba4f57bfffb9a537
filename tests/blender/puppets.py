"""Small characters, built for a test, and measurements that suit any character."""

import bpy
import numpy as np
from mathutils import Vector

from facetalk_addon.blender import compat
from facetalk_addon.blender.data import characters
from facetalk_addon.blender.files import import_character
from facetalk_addon.rigs.to_arkit import TERMS
from tests.support import frames_of, performed, shared

TEXT = "Father, my moon is so free. [nod] Yes, it is. [blink] Good."
POINTS = {
    "upper_lip": (0, -0.1, 1.62),
    "lower_lip": (0, -0.1, 1.619),
    "left_lid": (0.0315, -0.09, 1.705),
    "right_lid": (-0.0315, -0.09, 1.705),
    "nose": (0, -0.12, 1.66),
    "crown": (0, 0.09, 1.8),
}
UPPER_LIP, LOWER_LIP, LEFT_LID, RIGHT_LID, NOSE, _ = range(6)
BONES = {
    "Hips": (None, (0, 0, 1)),
    "Leg": ("Hips", (0.1, 0, 0.5)),
    "Spine": ("Hips", (0, 0, 1.2)),
    "Neck": ("Spine", (0, 0, 1.5)),
    "Head": ("Neck", (0, 0, 1.63)),
}
FILES = (
    "arkit_lr_head.glb",
    "arkit_oculus_avatar.glb",
    "autodesk_avatar.glb",
    "vroid_avatar.glb",
    "bones_only.fbx",
)


def moved_by(name):
    """The point that a key of this name moves, and how far."""
    if "blink" in name.lower():
        return (RIGHT_LID if "Right" in name else LEFT_LID), (0, 0, -0.01)
    return {"jawOpen": (LOWER_LIP, (0, 0, -0.03)), "mouthClose": (LOWER_LIP, (0, 0, 0.03))}.get(
        name, (LOWER_LIP, (0.0005, 0, 0))
    )


def mesh(name="Face", keys=TERMS, rig=None, opens=()):
    data = bpy.data.meshes.new(name)
    data.from_pydata(list(POINTS.values()), [], [(0, 1, 2), (3, 4, 5)])
    thing = bpy.data.objects.new(name, data)
    bpy.context.scene.collection.objects.link(thing)
    for key in ["Basis", *keys] if keys else ():
        block = thing.shape_key_add(name=key, from_mix=False)
        block.value = 0
        point, offset = moved_by("jawOpen" if key in opens else key)
        block.data[point].co += Vector(offset) * (key != "Basis")
    if rig:
        thing.parent = rig
        thing.modifiers.new("Armature", "ARMATURE").object = rig
        jaw = next((bone.name for bone in rig.data.bones if "jaw" in bone.name.lower()), "Head")
        for point in range(len(POINTS)):
            bone = jaw if point == LOWER_LIP else "Head"
            group = thing.vertex_groups.get(bone) or thing.vertex_groups.new(name=bone)
            group.add([point], 1, "REPLACE")
    return thing


def armature(bones=BONES, mode="QUATERNION", seed=None):
    """With a seed, the bones point and roll anywhere."""
    rig = bpy.data.objects.new("Rig", bpy.data.armatures.new("Rig"))
    bpy.context.scene.collection.objects.link(rig)
    bpy.context.view_layer.objects.active = rig
    random = np.random.default_rng(seed)
    bpy.ops.object.mode_set(mode="EDIT")
    for name, (parent, place) in bones.items():
        bone = rig.data.edit_bones.new(name)
        along = Vector((0, 0, 1) if seed is None else random.normal(size=3)).normalized()
        bone.head, bone.tail = place, Vector(place) + 0.15 * along
        bone.roll = 0 if seed is None else random.uniform(-3, 3)
        bone.parent = rig.data.edit_bones.get(parent or "")
    bpy.ops.object.mode_set(mode="OBJECT")
    for bone in rig.pose.bones:
        bone.rotation_mode = mode
    return rig


def puppet(**options):
    rig = armature(**options)
    return rig, mesh(rig=rig)


def walk(rig, *, loops=False):
    """It moves the character, a leg, the spine and the head."""
    for frame, swing in (1, 0.0), (13, 0.5), (25, -0.3), (37, 0.0):
        rig.location.y = -frame / 50
        rig.keyframe_insert("location", frame=frame)
        for name in "Leg", "Spine", "Head":
            bone = rig.pose.bones[name]
            bone.rotation_quaternion = Vector((1, swing / 3, swing / 2, 0)).normalized()
            bone.rotation_euler = (swing / 2, swing, 0)
            path = "rotation_euler" if len(bone.rotation_mode) == 3 else "rotation_quaternion"
            bone.keyframe_insert(path, frame=frame)
    for curve in compat.active_channelbag(rig).fcurves if loops else ():
        curve.modifiers.new("CYCLES")


def push_down(thing):
    animation = thing.animation_data
    strip = animation.nla_tracks.new().strips.new("Walk", 1, animation.action)
    animation.action = None
    return strip


def opened(name):
    return import_character.open_character(shared(f"data/characters/{name}"))


def points(thing, frame):
    """Its evaluated vertices, in the world."""
    bpy.context.scene.frame_set(frame)
    thing = thing.evaluated_get(bpy.context.evaluated_depsgraph_get())
    found = np.zeros((len(thing.data.vertices), 3), np.float32)
    thing.data.vertices.foreach_get("co", found.ravel())
    matrix = np.array(thing.matrix_world)
    return found @ matrix[:3, :3].T + matrix[:3, 3]


def skins(rig):
    return sorted((t for t in characters.parts(rig) if t.type == "MESH"), key=lambda t: t.name)


def gap_mm(face, frame):
    found = points(face, frame)
    return 1000 * np.linalg.norm(found[UPPER_LIP] - found[LOWER_LIP]) - 1


def poses(rig, frames):
    found = []
    for frame in frames:
        bpy.context.scene.frame_set(frame)
        found.append([np.array(rig.matrix_world @ bone.matrix) for bone in rig.pose.bones])
    return dict(zip(rig.pose.bones.keys(), np.swapaxes(found, 0, 1), strict=True))


def moments(text=TEXT):
    """The frames of a line that starts on 1."""
    performance = performed(text)
    channels = performance.on_frames()
    m = frames_of(performance, "m")[0]
    found = {
        "ah": channels["jaw_open"][:20].argmax(),
        "m": m.start - 1 + channels["orbicularis_oris_seal"][m.start - 1 : m.stop].argmax(),
        "nod": channels["head_pitch"].argmin(),
        "blink": channels["blink_left"].argmax(),
    }
    found["up"] = found["nod"] - 5
    return {name: int(frame) + 1 for name, frame in found.items()}


def all_keys():
    """Of every action in the file, with their handles."""
    return {
        (action.name, c.data_path, c.array_index): [
            (*k.co, *k.handle_left, *k.handle_right, k.interpolation) for k in c.keyframe_points
        ]
        for action in bpy.data.actions
        for c in compat.curves_in(action)
    }


def snapshot():
    """What a user could see to have changed in the file."""
    scene = bpy.context.scene
    things = [*bpy.data.objects, *bpy.data.shape_keys, *bpy.data.armatures, scene]

    def animation(data):
        tracks = [(t.name, t.mute, [s.name for s in t.strips]) for t in data.nla_tracks]
        mixing = data.action_blend_type, data.action_extrapolation, data.action_influence
        return data.action and data.action.name, tracks, mixing, len(data.drivers)

    return (
        all_keys(),
        {
            t.name: (sorted(t.keys()), t.animation_data and animation(t.animation_data))
            for t in things
        },
        [[round(key.value, 6) for key in keys.key_blocks] for keys in bpy.data.shape_keys],
        [len(kind) for kind in (bpy.data.sounds, scene.timeline_markers, compat.all_strips(scene))],
        (scene.frame_start, scene.frame_end, scene.sync_mode, scene.use_audio_scrub),
    )
