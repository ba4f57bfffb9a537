"""Write the notice of what an extension's zip bundles, and where each licence is."""

import re
import sys
import zipfile
from pathlib import Path

_LICENCE = re.compile(r"(?i)(?:\A|/)[^/]*(?:licen[sc]e|copying|notices)[^/]*(?<!\.py)\Z")
# Wheels that have no licence file inside.
ELSEWHERE = {
    "espeakng_loader": "It holds eSpeak NG, which is GPL-3.0-or-later: see LICENSE. Its source is "
    "at https://github.com/espeak-ng/espeak-ng. The few lines of Python that find it are from "
    "https://github.com/thewh1teagle/espeakng-loader, and their wheel states no licence.",
    "pyobjc_core": "MIT. PyObjC's text is in the wheel of pyobjc_framework_cocoa.",
}


def notice(stage: Path) -> str:
    """Return the text of NOTICE.md for the folder that will be zipped."""
    credits = sorted(file.relative_to(stage).as_posix() for file in stage.rglob("CREDITS.md"))
    return "\n".join(
        [
            "# What FaceTalk bundles\n",
            "FaceTalk itself is GPL-3.0-or-later: see LICENSE.\n",
            f"The assets have their sources and licences in {', '.join(credits)}.\n",
            "The wheels are unchanged from PyPI, and are zip files.\n",
            *(f"- {w.name}: {_licences(w)}" for w in sorted((stage / "wheels").iterdir())),
            "",
        ]
    )


def _licences(wheel: Path) -> str:
    """Return a sentence that says where a wheel's licence is, or exit if it has none."""
    with zipfile.ZipFile(wheel) as archive:
        files = [name for name in archive.namelist() if _LICENCE.search(name)]
    known = ELSEWHERE.get(wheel.name.partition("-")[0])
    if not files and not known:
        sys.exit(f"{wheel.name} has no licence file. Find its licence, and add it to {__file__}.")
    return known or f"inside it, {', '.join(files)}."
