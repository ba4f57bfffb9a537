import os
import shutil
import subprocess
import sys
import zipfile

import pytest

from tests.support import ROOT, python

INSTALL = """
import sys, bpy
# Only the zip's own wheels may serve, here and in the child process.
sys.path[:] = [p for p in sys.path if not p.endswith("site-packages") or "bpy" in p] + [sys.argv[2]]
sys.meta_path[:] = [finder for finder in sys.meta_path if "editable" not in repr(finder)]
install = bpy.ops.extensions.package_install_files
install(filepath=sys.argv[1], repo="user_default", enable_on_install=True)
name = "bl_ext.user_default.facetalk"
print("light", not any(m in sys.modules for m in ("lxml", "PIL", "soundfile", name + ".pipeline")))
for switch in bpy.ops.preferences.addon_disable, bpy.ops.preferences.addon_enable:
    switch(module=name)
panel = bpy.context.scene.facetalk
bpy.ops.facetalk.add_head()
panel.text = "<speak>Hello there.</speak>"
print("spoke", bpy.ops.facetalk.speak(), sys.modules["espeakng_loader"].__file__)

panel.head = 2.25
bpy.ops.facetalk.save_style(name="../my: style")
bpy.ops.facetalk.use_style(name="Calm")
bpy.ops.facetalk.use_style(name="../my: style")
print("style", panel.head)

import importlib.util
Job = importlib.import_module(name + ".runtime.background").BackgroundTask
job = Job(sys.modules[name].perform, "Hello.", panel.settings())
print("child", job.result().utterance.words[0].word.text)
job.close()

facetalk = sys.modules[name]
for voice in "piper", "system":
    panel.voice, panel.text = voice, "Pick a map."
    print(voice, bpy.ops.facetalk.speak())
bpy.context.scene.frame_end = 3
print("skin", bpy.ops.facetalk.set_skin(mode="baked"), sys.modules["scipy"].__file__)
facetalk.export(facetalk.perform("The weather is nice today."), "take.wav")
sphinx = importlib.util.find_spec("pocketsphinx").origin
print("heard", facetalk.perform(audio="take.wav").heard, sphinx)
"""


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="it installs the Linux zip")
def test_the_zip_installs_and_speaks_with_its_own_wheels(tmp_path, neural):
    import numpy

    version = "{}.{}".format(*sys.version_info)
    options = ["--platform", "linux-x64", "--python", version, "--output", tmp_path]
    subprocess.run([sys.executable, ROOT / "scripts/build_extension.py", *options], check=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.zip"))) as archive:
        names, notice = archive.namelist(), archive.read("NOTICE.md").decode()
    assert all(name[7:] in notice for name in names if name.endswith(".whl"))
    assert not [name for name in names if name.endswith(".pyc") or "numpy" in name]
    only_numpy = tmp_path / "blenders_own"
    only_numpy.mkdir()
    for folder in os.scandir(numpy.__path__[0] + "/.."):
        if folder.name.startswith(
            ("numpy", "requests", "zstandard", "cattr", "attr", "typing_ext")
        ):
            (only_numpy / folder.name).symlink_to(folder.path)
    environment = {**os.environ, "BLENDER_USER_RESOURCES": str(tmp_path / "user")}
    (tmp_path / "user").mkdir()
    said = python(INSTALL, next(tmp_path.glob("*.zip")), only_numpy, env=environment, cwd=tmp_path)
    assert "Traceback" not in said
    for expected in "light True", f"spoke {{'FINISHED'}} {tmp_path}", "style 2.25", "child Hello":
        assert expected in said
    for expected in "piper {'FINISHED'}", "system {'FINISHED'}", f"nice today. {tmp_path}":
        assert expected in said
    assert f"skin {{'FINISHED'}} {tmp_path}" in said
    assert len(list((tmp_path / "user").rglob("style_*.json"))) == 1


@pytest.mark.thorough
def test_the_wheel_holds_everything_and_runs_outside_the_checkout(tmp_path):
    source = tmp_path / "source"
    shutil.copytree(ROOT / "facetalk_addon", source / "facetalk_addon")
    for name in "pyproject.toml", "README.md", "LICENSE":
        shutil.copy(ROOT / name, source)
    site = tmp_path / "site"
    pip = [sys.executable, "-m", "pip", "-q"]
    subprocess.run([*pip, "wheel", "--no-deps", "-w", tmp_path, source], check=True)
    wheel = next(tmp_path.glob("*.whl"))
    files = (f for f in (source / "facetalk_addon").rglob("*.*") if "__pycache__" not in f.parts)
    assert {f.relative_to(source).as_posix() for f in files} <= set(
        zipfile.ZipFile(wheel).namelist()
    )
    subprocess.run([*pip, "install", "--no-deps", "--target", site, wheel], check=True)
    command = [site / "bin" / "facetalk"]
    environment = {**os.environ, "PYTHONPATH": str(site)}
    subprocess.run(
        [*command, "animate", "Hi.", "-o", "a.blend"], cwd=tmp_path, env=environment, check=True
    )
    assert (tmp_path / "a.blend").stat().st_size > 1e6
