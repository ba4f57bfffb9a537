import ast
import graphlib
import tomllib
from collections import Counter, defaultdict

import facetalk_addon
from tests.support import ROOT, python

PACKAGE = ROOT / "facetalk_addon"
LAYERS = (
    "errors arrays limits setting_spec stored_keys < runtime < script < style < settings speech "
    "< face motion < formats rigs editing < sources takes < cast < make_utterance < pipeline "
    "< blender < headless < batch < cli < ui __main__ < __init__"
)
RANK = {name: rank for rank, layer in enumerate(LAYERS.split("<")) for name in layer.split()}


def imports():
    for file in PACKAGE.rglob("*.py"):
        parts = file.relative_to(PACKAGE).with_suffix("").parts
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                yield from ((parts, alias.name, False) for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and node.level in (0, len(parts)):
                for name in [node.module] if node.module else [alias.name for alias in node.names]:
                    yield parts, name, bool(node.level)


def test_imports_point_one_way():
    ours = [(parts, name.split(".")[0]) for parts, name, is_relative in imports() if is_relative]
    assert len(ours) > 50
    assert [(parts, name) for parts, name in ours if RANK[name] > RANK[parts[0]]] == []


def import_graph():
    """Each module's path, with those of the modules of ours that it imports."""
    files = {f.relative_to(PACKAGE).with_suffix("").parts: f for f in PACKAGE.rglob("*.py")}
    graph = {module: set() for module in files}
    for module, file in files.items():
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level:
                base = (*module[: -node.level], *filter(None, (node.module or "").split(".")))
                graph[module] |= {base, *((*base, each.name) for each in node.names)} & files.keys()
    assert sum(map(len, graph.values())) > 1000
    return graph


def test_no_two_modules_or_folders_import_each_other_even_by_way_of_others():
    siblings = defaultdict(set)
    for module, imported in import_graph().items():
        for other in imported - {module}:
            depth = next(n for n in range(1, 9) if module[:n] != other[:n])
            siblings[module[:depth]].add(other[:depth])
    graphlib.TopologicalSorter(siblings).prepare()  # It raises, with the cycle.


def test_no_folder_has_more_than_fifteen_modules():
    sizes = Counter(file.parent for file in PACKAGE.rglob("*.py") if file.stem != "__init__")
    assert [folder for folder, size in sizes.items() if size > 15] == []


def test_only_the_blender_side_imports_bpy_and_nothing_imports_the_package_by_name():
    outside = [
        (parts[0], name.split(".")[0]) for parts, name, relative in imports() if not relative
    ]
    assert {folder for folder, name in outside if name == "bpy"} == {"blender", "ui", "headless"}
    assert "facetalk_addon" not in {name for _, name in outside}


def test_one_module_starts_every_child_process():
    starters = ("subprocess", "multiprocessing")
    found = {parts for parts, name, _ in imports() if name.partition(".")[0] in starters}
    assert found == {("runtime", "child_process")}


def test_a_line_is_performed_without_blender():
    code = (
        "import sys, facetalk_addon as f; print(f.perform('Hi').duration > 0, 'bpy' in sys.modules)"
    )
    assert python(code, cwd=ROOT).split() == ["True", "False"]


def test_enabling_loads_nothing_heavy():
    """Blender itself starts without numpy, though its Python module does not."""
    code = """
import sys, bpy, facetalk_addon
sys.modules.update(dict.fromkeys(["numpy", "scipy", "lxml", "PIL", "soundfile", "onnxruntime"]))
facetalk_addon.register()
print("found", "facetalk_addon.pipeline" in sys.modules, hasattr(bpy.context.scene, "facetalk"))
"""
    assert "found False True" in python(code, cwd=ROOT).splitlines()  # Blender may log, too.


def test_every_public_name_exists_and_is_in_the_manual():
    manual = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    for name in facetalk_addon.__all__:
        assert callable(getattr(facetalk_addon, name))
        assert f"`{name}" in manual


def test_the_manifest_and_the_project_have_one_version():
    manifest, project = (
        tomllib.loads((ROOT / name).read_text())
        for name in ("blender_manifest.toml", "pyproject.toml")
    )
    assert manifest["version"] == project["project"]["version"]
