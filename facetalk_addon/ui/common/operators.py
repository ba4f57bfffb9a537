"""FaceTalk's errors and warnings, shown as Blender's own."""

from collections.abc import Callable
from typing import Literal

import bpy

from ...errors import FaceTalkError, collect_warnings

OperatorResult = set[Literal["RUNNING_MODAL", "CANCELLED", "FINISHED", "PASS_THROUGH", "INTERFACE"]]


def run_and_report(operator: bpy.types.Operator, work: Callable[[], str | None]) -> OperatorResult:
    """Do the work, and return the operator's status. `work` may return a message for success."""
    try:
        with collect_warnings() as notes:
            message = work()
    except FaceTalkError as error:
        operator.report({"ERROR"}, str(error))
        return {"CANCELLED"}
    if message:
        operator.report({"INFO"}, message)
    for note in notes:
        operator.report({"WARNING"}, note)
    return {"FINISHED"}
