"""Simple drivers for shape keys and the skin. They run with Python switched off."""

from collections.abc import Iterable
from typing import cast

import bpy

from ...rigs import to_arkit


def drive_shape_key(key: bpy.types.ShapeKey, rig: bpy.types.Object) -> None:
    """Drive an ARKit shape key from the rig. One with no formula, such as cheekPuff, stays free."""
    if key.name in to_arkit.TERMS:
        drive_by(key, "value", to_arkit.expression(key.name), rig, to_arkit.inputs(key.name))
    elif look := to_arkit.LOOKS.get(key.name):
        expression = f"{_turn_expression(look)}*(1-{look.blink})"
        _add_turn_variable(drive_by(key, "value", expression, rig, [look.blink]), rig, look)


def drive_level(owner: bpy.types.bpy_struct, path: str, rig: bpy.types.Object, name: str) -> None:
    """Drive a property from 0 to 1 by a channel, or by an eye's turn such as "look_up_left"."""
    if look := to_arkit.LOOKS.get("eye" + name.title().replace("_", "")):
        _add_turn_variable(_new_driver(owner, f"clamp({_turn_expression(look)})", path), rig, look)
    else:
        drive_by(owner, path, f"clamp({name})", rig, [name])


def drive_copy(owner: bpy.types.bpy_struct, path: str, rig: bpy.types.Object, name: str) -> None:
    """Drive a property to equal the rig's custom property `name`."""
    drive_by(owner, path, name, rig, [name])


def add_property(rig: bpy.types.Object, name: str, value: float, **ui: float | str) -> None:
    """Add a custom property for drivers to read, which a library override may change."""
    rig[name] = value
    rig.id_properties_ui(name).update(**ui)  # type: ignore[func-returns-value, attr-defined]
    rig.property_overridable_library_set(f'["{name}"]', True)


def drive_by(
    owner: bpy.types.bpy_struct,
    path: str,
    expression: str,
    rig: bpy.types.Object,
    properties: Iterable[str],
    index: int = -1,
) -> bpy.types.Driver:
    """Drive a property by an expression of the rig's custom `properties`."""
    driver = _new_driver(owner, expression, path, index)
    for name in properties:
        variable = driver.variables.new()
        variable.name = name
        variable.targets[0].id = rig
        variable.targets[0].data_path = f'["{name}"]'
    return driver


def _turn_expression(look: to_arkit.EyeLookShape) -> str:
    # The bone's X turns the eye down, so pitch has the opposite sign.
    return f"{(-1 if look.angle == 'pitch' else 1) / look.full_rad:.4f}*turn"


def _add_turn_variable(
    driver: bpy.types.Driver, rig: bpy.types.Object, look: to_arkit.EyeLookShape
) -> None:
    variable = driver.variables.new()
    variable.name, variable.type = "turn", "TRANSFORMS"
    target = variable.targets[0]
    target.id, target.bone_target = rig, f"eye.{look.side[0]}"
    target.transform_type = "ROT_X" if look.angle == "pitch" else "ROT_Y"
    target.transform_space = "LOCAL_SPACE"


def _new_driver(
    owner: bpy.types.bpy_struct, expression: str, path: str = "value", index: int = -1
) -> bpy.types.Driver:
    owner.driver_remove(path, index)  # A modifier that was deleted leaves its drivers behind.
    curve = cast(bpy.types.FCurve, owner.driver_add(path, index))
    # Without the default mapping, the value is exactly the expression's.
    curve.keyframe_points.clear()
    for modifier in list(curve.modifiers):
        curve.modifiers.remove(modifier)
    curve.driver.expression = expression
    return cast(bpy.types.Driver, curve.driver)


def follow_shape_key(key: bpy.types.ShapeKey, other: bpy.types.Key, path: str, name: str) -> None:
    """Drive a shape key by one of another mesh, through a variable called `name`."""
    variable = _new_driver(key, name).variables.new()
    variable.name = name
    target = variable.targets[0]
    target.id_type, target.id, target.data_path = "KEY", other, path
