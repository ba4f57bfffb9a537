"""Whatever a program could use in a release is still there.

stored/released_api.txt is what `api()` gave at the last release. Lines are only ever added to it.
"""

import inspect

import bpy

import facetalk_addon
from facetalk_addon.cli import parser
from tests.support import ROOT


def arguments(name, function):
    for place, each in enumerate(inspect.signature(function).parameters.values()):
        yield f"{name}({each.name})"
        if each.kind is not each.KEYWORD_ONLY:
            yield f"{name}({each.name}) is number {place}"
        if each.default is not each.empty:
            yield f"{name}({each.name}) is optional"


def properties(name, rna):
    yield name
    for each in rna.properties:
        if each.identifier != "rna_type":
            yield f"{name}.{each.identifier} {each.type}"
            for item in getattr(each, "enum_items", ()):
                yield f"{name}.{each.identifier} {item.identifier} is number {item.value}"


def api():
    for name in facetalk_addon.__all__:
        yield name
        thing = getattr(facetalk_addon, name)
        if not inspect.isclass(thing):
            yield from arguments(name, thing)
        elif not issubclass(thing, Exception):
            yield from arguments(name, thing)
            yield from (f"{name}.{member}" for member in dir(thing) if member[0] != "_")
    for command, own in parser()._subparsers._group_actions[0].choices.items():
        yield from (f"facetalk {command} {flag}" for flag in own._option_string_actions)
    for name in dir(bpy.ops.facetalk):
        yield from properties(f"facetalk.{name}", getattr(bpy.ops.facetalk, name).get_rna_type())
    for each in bpy.types.Scene.bl_rna.properties:
        if each.identifier.startswith("facetalk"):
            yield from properties(f"scene.{each.identifier}", each.fixed_type)


def test_nothing_that_was_released_is_gone():
    released = (ROOT / "tests/stored/released_api.txt").read_text(encoding="utf-8").splitlines()
    facetalk_addon.register()
    try:
        present = set(api())
    finally:
        facetalk_addon.unregister()
    assert len(released) > 500
    assert [line for line in released if line not in present] == []
