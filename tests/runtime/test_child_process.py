import os
import time

import pytest

from facetalk_addon.errors import FaceTalkError
from facetalk_addon.runtime.background import BackgroundTask
from facetalk_addon.runtime.child_process import run_script, stream_script

FAILURE = "It failed. Try again."


@pytest.fixture
def script(tmp_path):
    def write(code):
        (tmp_path / "child.py").write_text(f"import os, sys, time\n{code}")
        return tmp_path / "child.py"

    return write


def test_a_script_that_fails_gives_its_status_and_its_last_words(script, tmp_path):
    failing = script("print('one', flush=True); sys.exit('No data.')")
    message = r"^It failed \(status 1\)\. Try again\. No data\.$"
    with pytest.raises(FaceTalkError, match=message):
        run_script(failing, b"", FAILURE)
    lines = stream_script(failing, bytes(1_000_000), FAILURE, cwd=tmp_path)
    assert next(lines).strip() == b"one"
    with pytest.raises(FaceTalkError, match=message):
        next(lines)


def test_a_script_that_hangs_is_stopped(script, tmp_path):
    hanging, start = script("print('one', flush=True); time.sleep(60)"), time.monotonic()
    with pytest.raises(FaceTalkError, match="did not answer"):
        run_script(hanging, b"", FAILURE, timeout=0.2)
    lines = stream_script(hanging, b"", FAILURE, cwd=tmp_path)
    next(lines)
    lines.close()
    assert time.monotonic() - start < 30


def crash(progress):
    progress(0.5, "Half way")
    os._exit(3)


def test_a_background_crash_is_reported_with_the_progress_so_far():
    task = BackgroundTask(crash)
    with pytest.raises(FaceTalkError, match=r"stopped unexpectedly \(status 3\)"):
        task.result()
    assert task.progress == (0.5, "Half way")
    task.close()
