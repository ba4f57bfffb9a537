"""Blender properties that are built from the declarations of Settings and Style."""

import math
from typing import Any

from bpy.props import BoolProperty, FloatProperty, IntProperty, StringProperty

from ...settings import SETTING_SPECS
from ...style import STYLE_SPECS

_PROPERTY_OF: dict[object, Any] = {
    bool: BoolProperty,
    int: IntProperty,
    float: FloatProperty,
    str: StringProperty,
}
# The settings that the panel holds just as they are, each in a property of the same name.
PLAIN_SETTINGS = {name: each for name, each in SETTING_SPECS.items() if each.type in _PROPERTY_OF}


def setting_property(name: str, **more: Any) -> Any:
    """Return the property for a field of Settings or Style, with `more` of Blender's arguments."""
    option = SETTING_SPECS.get(name) or STYLE_SPECS[name]
    limits = zip(("min", "max"), option.limits, strict=True)
    return _PROPERTY_OF.get(option.type, StringProperty)(
        name=option.label or name.replace("_", " ").title(),
        description=option.tooltip,
        default="" if option.default is None else option.default,
        options=set(),
        **{side: limit for side, limit in limits if math.isfinite(limit)},
        **more,
    )
