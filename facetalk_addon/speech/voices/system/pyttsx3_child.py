"""Run pyttsx3 once, as a program of its own: a JSON request in, a file out.

Its drivers run event loops and threads, and some hang on a second utterance.
"""

import json
import os
import site
import sys
import time
from pathlib import Path

PATIENCE_S = 20


def main() -> None:
    request = json.loads(sys.stdin.buffer.read())
    for folder in request["packages"]:
        site.addsitedir(folder)  # Blender does not run the .pth files that pywin32 relies on.
    import pyttsx3

    engine, output = pyttsx3.init(), Path(request["output"])
    if "text" not in request:
        listed = [
            [str(voice.id), str(voice.name), [str(tag) for tag in voice.languages or ()]]
            for voice in engine.getProperty("voices")
        ]
        output.write_text(json.dumps(listed), encoding="ascii")
        return
    ended: list[object] = []
    engine.connect("finished-utterance", lambda **_: ended.append(None))
    engine.connect("error", lambda exception, **_: ended.append(exception))
    engine.setProperty("voice", request["voice"])
    engine.setProperty("rate", request["rate"])
    engine.save_to_file(request["text"], str(output))
    engine.runAndWait()
    # On Linux, that returns before the file is written.
    deadline = time.monotonic() + PATIENCE_S + len(request["text"]) / 100
    while not ended and time.monotonic() < deadline:
        time.sleep(0.01)
        if output.exists() and sys.platform != "linux":
            break
    if any(ended):
        sys.exit(str(next(filter(None, ended))))
    if not output.exists():
        os._exit(1)  # So that the parent reports what the driver last printed.


if __name__ == "__main__":
    main()
    os._exit(0)  # A driver's thread may otherwise keep the process alive.
