"""Progress on a terminal, and silence anywhere else."""

import os
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

QUIET_SECONDS = 0.5  # quick work shows nothing

# A worker forked in the middle of a redraw would inherit a locked stderr, and hang when it flushed it.
_DRAWING = threading.Lock()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=_DRAWING.acquire, after_in_parent=_DRAWING.release, after_in_child=_DRAWING.release
    )


@contextmanager
def progress_bar(label: str, total: int, wanted: bool) -> Iterator[Callable[[], object]]:
    """Yield the function to call after each step. The clock runs on during a long one."""
    if not (wanted and sys.stderr and sys.stderr.isatty()):
        yield lambda: None
        return
    from tqdm import tqdm

    class Bar(tqdm):  # type: ignore[type-arg]
        monitor_interval = 0  # the clock below does the job of tqdm's own thread, which would never end

    Bar.set_lock(threading.RLock())  # tqdm's own is for processes, and starts one to look after it
    done = threading.Event()
    # Steps come in bursts, so only the mean rate gives a steady estimate of the time left.
    with Bar(
        desc=label, total=total, leave=False, delay=QUIET_SECONDS, miniters=0, smoothing=0, unit=""
    ) as bar:

        def draw(steps: int = 1) -> None:
            with _DRAWING:
                bar.update(steps)

        def tick() -> None:
            while not done.wait(QUIET_SECONDS):
                draw(0)

        clock = threading.Thread(target=tick, daemon=True)
        clock.start()
        try:
            yield draw
        finally:
            done.set()
            clock.join()
