"""Blender properties that are built from the declarations of Settings and Style."""

import math
from typing import Any

from bpy.props import BoolProperty, EnumProperty, FloatProperty, IntProperty, StringProperty

from ...settings import SETTING_SPECS
from ...style import STYLE_SPECS

_PROPERTY_OF: dict[object, Any] = {bool: BoolProperty, int: IntProperty, float: FloatProperty}
# The settings that the panel holds just as they are, each in a property of the same name.
PLAIN_SETTINGS = {n: spec for n, spec in SETTING_SPECS.items() if spec.type in (*_PROPERTY_OF, str)}


def setting_property(name: str, **more: Any) -> Any:
    """Return the property for a field of Settings or Style, with `more` of Blender's arguments."""
    spec = SETTING_SPECS.get(name) or STYLE_SPECS[name]
    limits = zip(("min", "max"), spec.limits, strict=True)
    kind = _PROPERTY_OF.get(spec.type, StringProperty)
    if spec.choices:
        kind = EnumProperty
        more["items"] = [(each, each.replace("_", " ").title(), "") for each in spec.choices]
    return kind(
        name=spec.label or name.replace("_", " ").title(),
        description=spec.tooltip,
        default="" if spec.default is None else spec.default,
        options=set(),
        **{side: limit for side, limit in limits if math.isfinite(limit)},
        **more,
    )


def read_setting(panel: object, name: str) -> Any:
    """Return a setting's value, snapped to its default or a limit if float32 rounded it."""
    spec, value = SETTING_SPECS[name], getattr(panel, name)
    declared = (spec.default, *spec.limits) if spec.type is float else ()
    return next((float(x) for x in declared if math.isclose(x, value, rel_tol=1e-7)), value)
