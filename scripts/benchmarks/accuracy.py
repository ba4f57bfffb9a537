"""Print the measures that tests hold within limits."""

import sys
from pathlib import Path

from environment import run


def measure(shared: Path) -> None:
    run(sys.executable, "-m", "pytest", "--quiet", "--figures", f"--shared={shared}")
