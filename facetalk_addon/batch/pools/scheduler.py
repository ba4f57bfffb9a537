"""Keep a pool busy with steps, of which one may lead to more."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait

from ..jobs.job import Outcome, Pool

MOST_AT_ONCE = 512
AHEAD = 2  # Steps for each worker, so that none waits while its result is saved.
Step = Callable[[], "Outcome | list[Step]"]


def run_steps(steps: Iterable[Step], pool: Pool) -> Iterator[Outcome | None]:
    """Run the steps and yield each job's outcome, and None at least once a second.

    Only a few results are ever in memory.
    """
    waiting = deque(steps)
    running: set[Future[Outcome | list[Step]]] = set()
    threads = ThreadPoolExecutor(MOST_AT_ONCE)
    try:
        while waiting or running:
            while waiting and len(running) < min(AHEAD * pool.size(), MOST_AT_ONCE):
                running.add(threads.submit(waiting.popleft()))
            # With nothing running, this waits for workers to join.
            done, _ = wait(running or {Future()}, 1, FIRST_COMPLETED)
            running -= done
            for result in (future.result() for future in done):
                if isinstance(result, Outcome):
                    yield result
                else:
                    waiting.extendleft(reversed(result))  # Finish a job before starting another.
            yield None
    finally:
        threads.shutdown(wait=False, cancel_futures=True)
