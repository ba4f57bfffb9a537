"""Progress on standard error, for work that takes long enough to wonder about."""

import sys
import time

DELAY_S = 5.0
LOG_INTERVAL_S = 30


class TerminalProgress:
    """A `Progress` that prints each stage and each tenth, after `patience` seconds of silence."""

    def __init__(self, patience: float = DELAY_S) -> None:
        self._silent_until = time.monotonic() + patience
        self._shown = ("", -1)

    def __call__(self, share: float, stage: str) -> None:
        now = (stage, int(share * 10))
        if now != self._shown and time.monotonic() >= self._silent_until:
            self._shown = now
            print(f"{stage}: {share:.0%}", file=sys.stderr)


class RenderProgress:
    """A `Progress` that redraws one line on a terminal, and gives a log a line for each fifth."""

    _fifths = 0

    def __call__(self, share: float, stage: str) -> None:
        if sys.stderr.isatty():
            print(f"\r{stage}", end="\n" if share == 1 else "", file=sys.stderr)
        elif int(share * 5) > self._fifths:
            self._fifths = int(share * 5)
            print(stage, file=sys.stderr)


class BatchProgressBar:
    """A bar for many jobs. On a terminal it is redrawn; a log gets a line now and then."""

    def __init__(self, total: int) -> None:
        self._total, self._start = total, time.monotonic()
        self._is_terminal, self._width = sys.stderr.isatty(), 0
        self._shown, self._shown_at = (0, ""), self._start

    def show(self, done: int, begun: float = 0, state: str = "") -> None:
        """Update the bar. `begun` is the sum of the shares done of the jobs that are under way."""
        now, share = time.monotonic(), min((done + begun) / self._total, 1)
        is_news = (int(share * 10), state) != self._shown
        if not is_news and now - self._shown_at < (0.2 if self._is_terminal else LOG_INTERVAL_S):
            return
        self._shown, self._shown_at = (int(share * 10), state), now
        if share and not state:
            state = f"{_format_duration((now - self._start) * (1 - share) / share)} left"
        line = f"[{'#' * int(share * 20):.<20}] {done} of {self._total}, {state or 'starting'}"
        self._write(line, "" if self._is_terminal else "\n")

    def tell(self, message: str) -> None:
        """Print a message in place of the bar, which is then drawn below it."""
        self._write(message, "\n")

    def close(self) -> None:
        if self._width:
            print(file=sys.stderr)

    def _write(self, line: str, end: str) -> None:
        start = "\r" if self._width else ""
        print(start + line.ljust(self._width), end=end, file=sys.stderr, flush=True)
        self._width = 0 if end else len(line)


def _format_duration(seconds: float) -> str:
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{rest:02}".removeprefix("0:")
