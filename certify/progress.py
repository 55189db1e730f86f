"""Progress on a terminal, and silence anywhere else."""

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

QUIET_SECONDS = 0.5  # quick work shows nothing


@contextmanager
def progress_bar(label: str, total: int, wanted: bool) -> Iterator[Callable[[], object]]:
    """Yield the function to call after each step. The clock runs on during a long one."""
    if not (wanted and sys.stderr.isatty()):
        yield lambda: None
        return
    from tqdm import tqdm

    done = threading.Event()
    with tqdm(desc=label, total=total, leave=False, delay=QUIET_SECONDS, miniters=0) as bar:

        def tick() -> None:
            while not done.wait(QUIET_SECONDS):
                bar.update(0)

        clock = threading.Thread(target=tick, daemon=True)
        clock.start()
        try:
            yield bar.update
        finally:
            done.set()
            clock.join()
