"""Write what a run had proved when it failed or was stopped. That never replaces another file."""

import os
import signal
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from certify.core.errors import InputError, NotCertifiedError, WorkLostError
from certify.core.progress import stage
from certify.prove.ledger import Ledger, open_ledger
from certify.results.certificate import Certificate


@contextmanager
def keeping_work(output: str | os.PathLike[str] | None) -> Iterator[Ledger]:
    """If the work is cut short, write what it had proved. The exception goes on, and says where that is."""
    if output is None:
        yield {}
        return
    handled_before = sys.exception()
    with _termination_as_interrupt(), open_ledger() as ledger:
        try:
            yield ledger
        except WorkLostError as error:
            proved = _proved_so_far(ledger)
            message = f"{error}\n{keep(proved, Path(output))}"
            raise NotCertifiedError(message, proved[0] if len(proved) == 1 else None) from None
        except (KeyboardInterrupt, MemoryError) as stop:
            if _follows_an_interrupt(stop, handled_before):  # it came while the workers were being stopped
                ledger = {key: each for key, each in ledger.items() if not each.is_unchecked}
            try:
                with stage("checking what was proved (a second Ctrl-C gives it up)"):
                    stop.add_note(keep(_proved_so_far(ledger), Path(output)))
            except (OSError, InputError) as error:
                stop.add_note(f"What was proved could not be kept: {error}")
            raise


def keep(certificates: Sequence[Certificate], path: Path) -> str:
    """Write each under a name that is free, and tell where."""
    lines = []
    for certificate in certificates:
        kept = _unused(path, certificate.data)
        certificate.save(kept)
        lines.append(f"What was proved is kept in {kept}.")
    return "\n".join(lines) or "Nothing was written."


def _follows_an_interrupt(stop: BaseException, handled_before: BaseException | None) -> bool:
    earlier = stop.__context__
    if earlier is None or earlier is handled_before:
        return False
    return isinstance(earlier, KeyboardInterrupt) or _follows_an_interrupt(earlier, handled_before)


def _proved_so_far(ledger: Ledger) -> list[Certificate]:
    return [found for account in ledger.values() if (found := account.certificate()) is not None]


def _unused(path: Path, data: bytes) -> Path:
    """A file that is empty, or has these very bytes, loses nothing."""
    candidate, number = path, 0
    while candidate.is_file() and (size := candidate.stat().st_size):
        if size == len(data) and os.access(candidate, os.R_OK | os.W_OK) and candidate.read_bytes() == data:
            break
        number += 1
        candidate = path.with_name(f"{path.stem}.partial{number if number > 1 else ''}{path.suffix}")
    return candidate


@contextmanager
def _termination_as_interrupt() -> Iterator[None]:
    """A program with no answer of its own to SIGTERM still dies of it, but only after this block."""
    is_main = threading.current_thread() is threading.main_thread()
    if not is_main or signal.getsignal(signal.SIGTERM) != signal.SIG_DFL:
        yield
        return
    is_terminated, notes = False, list[str]()

    def interrupt(*_: object) -> None:
        nonlocal is_terminated
        if not is_terminated:  # `timeout` sends the signal twice
            is_terminated = True
            raise KeyboardInterrupt

    try:
        signal.signal(signal.SIGTERM, interrupt)
        yield
    except KeyboardInterrupt as stop:
        notes = getattr(stop, "__notes__", [])
        raise
    finally:
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        if is_terminated:
            print("certify: terminated", *notes, sep="\n", file=sys.stderr, flush=True)
            signal.raise_signal(signal.SIGTERM)
