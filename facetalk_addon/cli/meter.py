"""Progress on standard error, for work that takes long enough to wonder about."""

import sys
import time

PATIENCE_S = 5.0


class Meter:
    def __init__(self, patience: float = PATIENCE_S) -> None:
        self._silent_until = time.monotonic() + patience
        self._shown = ("", -1)

    def __call__(self, share: float, stage: str) -> None:
        now = (stage, int(share * 10))
        if now != self._shown and time.monotonic() >= self._silent_until:
            self._shown = now
            print(f"{stage}: {share:.0%}", file=sys.stderr)
