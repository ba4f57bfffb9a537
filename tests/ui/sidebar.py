"""Draw the add-on's interface with no window, checking each layout call against Blender's RNA.

Blender as a module cannot make a UILayout, a panel or a running operator, so these stand in for
them. They are stricter than Blender, which only prints a line for a property that it cannot find.
"""

import inspect
import sys
from contextlib import contextmanager
from unittest.mock import patch

import bpy

LAYOUT = bpy.types.UILayout.bl_rna
PYTHON_TYPES = {"STRING": str, "BOOLEAN": int, "INT": int, "FLOAT": (int, float)}
# UILayout's parameters that name a property, each with the parameter that holds its owner.
PROPERTY_OWNERS = {
    "property": "data",
    "search_property": "search_data",
    "propname": "dataptr",
    "active_propname": "active_dataptr",
}
DRAW_METHODS = ("draw", "draw_header", "draw_header_preset", "draw_item", "draw_filter")
SIDEBAR_PX = 280


def ignore(*_, **__):
    """Do nothing, in place of a call that needs a window."""


def subclasses(base):
    for kind in base.__subclasses__():
        yield kind
        yield from subclasses(kind)


def is_ours(thing):
    return thing.__module__.partition(".")[0] == "facetalk_addon"


def registered(base=bpy.types.bpy_struct):
    """Return the add-on's registered classes of one kind."""
    return [k for k in dict.fromkeys(subclasses(base)) if is_ours(k) and k.is_registered]


def appended():
    """Return the functions that the add-on adds to Blender's own menus, panels and headers."""
    hosts = (
        k for base in (bpy.types.Menu, bpy.types.Panel, bpy.types.Header) for k in subclasses(base)
    )
    return [
        (host, function)
        for host in hosts
        for function in getattr(getattr(host, "draw", None), "_draw_funcs", ())
        if is_ours(function) and not is_ours(host)
    ]


def drawers():
    """Return the name of every method and function that Blender would call to draw the add-on."""
    methods = {
        f"{kind.__name__}.{name}"
        for kind in registered()
        for name in DRAW_METHODS
        if inspect.isfunction(getattr(kind, name, None))
    }
    return methods | {f"{host.__name__}: {function.__name__}" for host, function in appended()}


def real_data(value):
    """Return the data of Blender's that a stand-in is for, or any other value as it is."""
    if isinstance(value, Instance):
        return value.properties
    return value._real if isinstance(value, Overlay) else value


def check_value(definition, value):
    """Assert that an RNA parameter or property would take this value."""
    name = definition.identifier
    if definition.type == "ENUM":
        for item in value if definition.is_enum_flag else [value]:
            assert item in definition.enum_items, f"{item!r} is no value of '{name}'"
    elif definition.type == "POINTER":
        assert isinstance(value, bpy.types.bpy_struct), f"'{name}' is {value!r}, not Blender's data"
    elif value is not None or name not in ("text", "text_ctxt", "placeholder"):
        assert isinstance(value, PYTHON_TYPES[definition.type]), f"'{name}' cannot be {value!r}"


def check_property(owner, name):
    if name.startswith('["'):
        assert name[2:-2] in owner.keys(), f"{owner!r} has no custom property {name}"  # noqa: SIM118
        return
    assert name in owner.bl_rna.properties, f"{owner.bl_rna.identifier} has no property '{name}'"
    getattr(owner, name)  # Blender would read it, which runs its getter.


def blank_properties(idname):
    """Return an operator's real properties, all unset. Every call shares them."""
    properties = bpy.context.window_manager.operator_properties_last(idname)
    assert properties is not None, f"There is no operator '{idname}'"
    for key in list(properties.keys()):
        properties.property_unset(key)
    return properties


class Overlay:
    """A real object with some attributes replaced."""

    def __init__(self, real, **replaced):
        vars(self).update(replaced, _real=real)

    def __getattr__(self, name):
        return getattr(self._real, name)


class Instance:
    """The `self` of a registered class's methods. An operator's has its real properties."""

    def __init__(self, kind, layout=None, properties=None):
        vars(self).update(_kind=kind, _properties=properties, layout=layout)
        if properties is not None:
            vars(self).update(properties=properties)

    @property
    def __class__(self):  # For `super()`.
        return self._kind

    def _is_property(self, name):
        return self._properties is not None and name in self._properties.bl_rna.properties

    def __getattr__(self, name):
        if self._is_property(name):
            return getattr(self.properties, name)
        found = inspect.getattr_static(self._kind, name)
        return found.__get__(self, self._kind) if hasattr(found, "__get__") else found

    def __setattr__(self, name, value):
        if self._is_property(name):
            setattr(self.properties, name, value)
        else:
            vars(self)[name] = value


class Button:
    """What `layout.operator` returns. It tries each value on the operator's real properties."""

    def __init__(self, idname):
        vars(self).update(_idname=idname, _values={})

    def __setattr__(self, name, value):
        properties = blank_properties(self._idname)
        check_property(properties, name)
        setattr(properties, name, value)
        properties.property_unset(name)
        self._values[name] = value


class Layout:
    """A UILayout that takes only the methods, arguments and attributes that the real one does."""

    def __init__(self, sidebar):
        vars(self).update(_sidebar=sidebar, active=True, enabled=True)

    def __setattr__(self, name, value):
        definition = LAYOUT.properties.get(name)
        assert definition and not definition.is_readonly, f"A layout has no setting '{name}'"
        check_value(definition, value)
        vars(self)[name] = value

    def __getattr__(self, name):
        if name in LAYOUT.properties:
            return LAYOUT.properties[name].default
        assert name in LAYOUT.functions, f"A layout has no method '{name}'"

        def call(*positional, **keywords):
            caller = sys._getframe(1)
            self._sidebar.calls.add((caller.f_code.co_filename, caller.f_lineno, name))
            function = LAYOUT.functions[name]
            return self._call(function, self._arguments(function, positional, keywords))

        return call

    @staticmethod
    def _arguments(function, positional, keywords):
        """Return the arguments by name. As in Blender, only required ones may go by position."""
        parameters = {p.identifier: p for p in function.parameters if not p.is_output}
        required = [name for name, parameter in parameters.items() if parameter.is_required]
        title = f"layout.{function.identifier}"
        assert len(positional) <= len(required), f"{title} takes only {required} by position"
        arguments = dict(**dict(zip(required, positional, strict=False)), **keywords)
        assert set(required) <= set(arguments), f"{title} needs {required}"
        for name, value in arguments.items():
            assert name in parameters, f"{title} has no parameter '{name}'"
            arguments[name] = real_data(value)
            check_value(parameters[name], arguments[name])
        return arguments

    def _call(self, function, arguments):
        name, sidebar = function.identifier, self._sidebar
        sidebar.texts.append(arguments.get("text") or "")
        for parameter, owner in PROPERTY_OWNERS.items():
            if parameter in arguments and owner in arguments:
                check_property(arguments[owner], arguments[parameter])
                sidebar.properties.add(arguments[parameter])
        for parameter in "operator", "new", "open", "unlink":
            if arguments.get(parameter):
                blank_properties(arguments[parameter])
        for parameter, base in ("menu", bpy.types.Menu), ("panel", bpy.types.Panel):
            if parameter in arguments:
                find_class(arguments[parameter], base)
        if name == "template_list":
            sidebar.draw_list(arguments)
        if "operator" in arguments:
            if "property" in arguments:
                check_property(blank_properties(arguments["operator"]), arguments["property"])
            sidebar.buttons.append(Button(arguments["operator"]))
            return sidebar.buttons[-1]
        outputs = [p for p in function.parameters if p.is_output]
        layouts = [Layout(sidebar) for p in outputs if p.type == "POINTER"]
        return layouts[0] if len(layouts) == 1 else tuple(layouts) or None


def find_class(idname, base):
    kind = getattr(bpy.types, idname, None)
    assert kind and issubclass(kind, base), f"There is no {base.__name__} '{idname}'"
    return kind


class Sidebar:
    """Draws everything that the add-on has registered, and records what was reached."""

    def __init__(self):
        self.drawn = set()  # Named as by `drawers`.
        self.calls = set()  # The file, line and method of each layout call.
        self.properties = set()  # The name of each that was drawn.
        self.texts, self.buttons = [], []  # Of the last redraw.
        self.is_online = False
        self._classes, self._appended = registered(), appended()

    @property
    def context(self):
        """The real context, with what only a window would give it."""
        real = bpy.context
        system = Overlay(real.preferences.system, ui_scale=1.0)
        manager = Overlay(
            real.window_manager,
            invoke_popup=self._draw_dialog,
            invoke_props_dialog=self._draw_dialog,
            fileselect_add=self._draw_dialog,
            modal_handler_add=ignore,
            event_timer_add=lambda *_, **__: object(),
            event_timer_remove=ignore,
        )
        return Overlay(
            real,
            area=Overlay(None, header_text_set=ignore, tag_redraw=ignore),
            region=Overlay(None, width=SIDEBAR_PX),
            window=Overlay(real.window, cursor_modal_set=ignore, cursor_modal_restore=ignore),
            preferences=Overlay(real.preferences, system=system),
            window_manager=manager,
        )

    @contextmanager
    def _in_window(self):
        """Make Blender say that it has a window. Yields the timers that get registered."""
        waiting = []
        timers = Overlay(bpy.app.timers, register=lambda function, **_: waiting.append(function))
        app = Overlay(bpy.app, background=False, online_access=self.is_online, timers=timers)
        with patch.object(bpy, "app", app):
            yield waiting

    def shows(self, text):
        """Draw it all, with each button's dialog, and return whether the text is among it."""
        for timer in self._draw_panels():  # What is too slow for a redraw is read in a timer.
            timer()
            self._draw_panels()
        dialogs = {k.bl_idname for k in self._of_kind(bpy.types.Operator) if hasattr(k, "draw")}
        for button in [button for button in self.buttons if button._idname in dialogs]:
            self.click(button._idname, **button._values)
        return text in " ".join(self.texts)

    def click(self, idname, **values):
        """Invoke an operator as its button would. Return it, or None if it is greyed out."""
        kind = next(k for k in self._of_kind(bpy.types.Operator) if k.bl_idname == idname)
        if hasattr(kind, "poll") and not kind.poll(self.context):
            return None
        operator = Instance(kind, Layout(self), blank_properties(idname))
        operator.options = Overlay(None, is_invoke=True)
        operator.report = lambda _, message: self.texts.append(message)
        for name, value in values.items():
            setattr(operator, name, value)
        with self._in_window():
            if hasattr(kind, "invoke"):
                operator.invoke(self.context, Overlay(None))
            elif hasattr(kind, "draw"):
                self._draw_dialog(operator)
            else:
                operator.execute(self.context)
        return operator

    def draw_list(self, arguments):
        kind = find_class(arguments["listtype_name"], bpy.types.UIList)
        owner, active = (
            arguments["dataptr"],
            (arguments["active_dataptr"], arguments["active_propname"]),
        )
        for index, item in enumerate(
            getattr(owner, arguments["propname"]) if is_ours(kind) else ()
        ):
            given = (self.context, Layout(self), owner, item, 0, *active, index, 0)
            self._draw(
                Instance(kind), "draw_item", *given[: kind.draw_item.__code__.co_argcount - 1]
            )
        self._draw(Instance(kind), "draw_filter", self.context, Layout(self))

    def _of_kind(self, *bases):
        return [kind for kind in self._classes if issubclass(kind, bases)]

    def _draw_panels(self):
        """Draw the panels, menus and headers. Return the timers that they ask for."""
        self.texts, self.buttons = [], []
        with self._in_window() as timers:
            for kind in self._of_kind(bpy.types.Panel, bpy.types.Menu, bpy.types.Header):
                if not hasattr(kind, "poll") or kind.poll(self.context):
                    for method in "draw_header", "draw_header_preset", "draw":
                        self._draw(Instance(kind, Layout(self)), method, self.context)
            for host, function in self._appended:
                function(Instance(host, Layout(self)), self.context)
                self.drawn.add(f"{host.__name__}: {function.__name__}")
        return timers

    def _draw_dialog(self, operator, **_):
        self._draw(operator, "draw", self.context)
        return {"RUNNING_MODAL"}

    def _draw(self, instance, method, *arguments):
        kind = instance.__class__
        if hasattr(kind, method):
            getattr(kind, method)(instance, *arguments)
            self.drawn.add(f"{kind.__name__}.{method}")
