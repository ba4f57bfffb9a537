"""Score heads from photos against known meshes, and time the fit to real people's photos."""

import time
from pathlib import Path

import bpy
from score_photos import scores

from facetalk_addon import fit_head


def measure(shared: Path) -> None:
    for mesh in "scan_unrigged.glb", "arkit_lr_head.glb":
        print(mesh)
        for name, score in scores(shared / "data" / "characters" / mesh).items():
            print(f"  {score:5.2f}  {name}")
    fronts = sorted((shared / "data" / "photos").glob("*_front.jpg"))
    if not fronts:
        print(f"Skipped real people's photos: {shared / 'data'} has no photos/*_front.jpg")
    for front in fronts:
        bpy.ops.wm.read_homefile(use_empty=True)
        start = time.perf_counter()
        error = fit_head(front, front.with_name(front.name.replace("front", "profile"))).error
        print(f"{front.name}: {error:.1f} pixels in {time.perf_counter() - start:.0f} s")
