"""Base classes for operators, which show FaceTalk's errors and warnings as Blender's reports."""

import sys
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Literal, cast

import bpy
from bpy.props import StringProperty

from ...errors import FaceTalkError, collect_warnings

if TYPE_CHECKING:  # The stubs omit `filepath`, and say that these mixins' methods return None.

    class ImportHelper(bpy.types.Operator):
        filepath: str

    class ExportHelper(bpy.types.Operator):
        filepath: str
else:
    from bpy_extras.io_utils import ExportHelper, ImportHelper  # noqa: F401

OperatorResult = set[Literal["RUNNING_MODAL", "CANCELLED", "FINISHED", "PASS_THROUGH", "INTERFACE"]]
# What an operator's work returns. A message for the user, or None, means that it has finished.
Outcome = OperatorResult | str | None


def run_and_report(operator: bpy.types.Operator, work: Callable[[], Outcome]) -> OperatorResult:
    """Do the work, report its error or its message and warnings, and return the result."""
    try:
        with collect_warnings() as notes:
            outcome = work()
    except FaceTalkError as error:
        operator.report({"ERROR"}, str(error))
        return {"CANCELLED"}
    if isinstance(outcome, str):
        operator.report({"INFO"}, outcome)
    for note in notes:
        operator.report({"WARNING"}, note)
    return outcome if isinstance(outcome, set) else {"FINISHED"}


class ReportingOperator(bpy.types.Operator):
    """An operator that does its work in `run`, which may raise a FaceTalkError."""

    def execute(self, context: bpy.types.Context) -> OperatorResult:
        return run_and_report(self, lambda: self.run(context))

    def run(self, context: bpy.types.Context) -> Outcome:
        raise NotImplementedError


class ObjectOperator(ReportingOperator):
    """An operator that does its work in `act`, on the object that `find_object` returns."""

    bl_options = {"UNDO", "INTERNAL"}
    requirement: str  # The tooltip of the greyed-out button, while there is no such object.

    @staticmethod
    def find_object(context: bpy.types.Context) -> bpy.types.Object | None:
        raise NotImplementedError

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        cls.poll_message_set(cls.requirement)
        return cls.find_object(context) is not None

    def polled_object(self, context: bpy.types.Context) -> bpy.types.Object:
        """Return the object that `poll` has found."""
        return cast(bpy.types.Object, self.find_object(context))

    def run(self, context: bpy.types.Context) -> Outcome:
        return self.act(context, self.polled_object(context))

    def act(self, context: bpy.types.Context, thing: bpy.types.Object, /) -> Outcome:
        raise NotImplementedError


def file_filter(*suffixes: str) -> Any:
    """Return a `filter_glob` property, with which a file browser shows only these suffixes."""
    pattern = ";".join(f"*{suffix}" for suffix in sorted(suffixes))
    return StringProperty(description="The files to show", default=pattern, options={"HIDDEN"})


@bpy.app.handlers.persistent
def end_preview(*_: object) -> None:
    """Undo the Mapping panel's preview of a link, so that it is not read or saved as a pose."""
    # Importing the module would load numpy. Until it is loaded, there can be no preview.
    if module := sys.modules.get(f"{__package__.rsplit('.', 2)[0]}.blender.character.link_preview"):
        module.end()
