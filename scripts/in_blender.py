"""An example of FaceTalk in a script, for a farm that runs plain Blender jobs.

    blender --background --python-exit-code 1 --python in_blender.py -- "Hello." hello.blend
    blender --background hello.blend --render-anim

Only the first command needs the extension.
"""

import importlib
import sys
from pathlib import Path

import bpy

text, output = sys.argv[sys.argv.index("--") + 1 :]
assert bpy.context.preferences
# An extension's name has its repository in it. Installed with pip, it is facetalk_addon.
enabled = (addon.module for addon in bpy.context.preferences.addons)
name = next((name for name in enabled if name.endswith(".facetalk")), "facetalk_addon")
facetalk = importlib.import_module(name)

bpy.ops.wm.read_homefile(use_empty=True)
head = facetalk.add_head()
line = facetalk.speak(head, text, facetalk.Settings(style="lively"))

scene = bpy.context.scene
assert scene
scene.frame_start, scene.frame_end = line.start_frame, line.end_frame
scene.render.filepath = f"//{Path(output).stem}_"
bpy.ops.wm.save_as_mainfile(filepath=str(Path(output).absolute()))
