"""What a proof will take, before it starts. The times are those of one ordinary core, and rough."""

import math
import os
import sys
from typing import NamedTuple

from certify.core.errors import NotCertifiedError
from certify.core.progress import LONG_SECONDS, clear_progress

LARGEST_SECONDS = 86_400
LARGEST_FILE = 2**28  # bytes; the checker reads no more
UNITS = ((86_400 * 365, "years"), (86_400, "days"), (3600, "hours"), (60, "minutes"), (1, "seconds"))


class Cost(NamedTuple):
    seconds: float = 0
    memory: float = 0  # in bytes, at the peak
    file: float = 0  # in bytes

    def then(self, other: "Cost", times: float = 1) -> "Cost":
        """This work, followed by the other so many times."""
        return Cost(
            self.seconds + times * other.seconds,
            max(self.memory, other.memory),
            self.file + times * other.file,
        )


def product_seconds(bits: float) -> float:
    """Of one product and sum of long numbers, as Python calls them."""
    return 1e-6 * math.pow(1 + bits / 1000, 1.5)


def duration(seconds: float) -> str:
    unit, name = next((pair for pair in UNITS if seconds >= 2 * pair[0]), UNITS[-1])
    return f"{float(f'{seconds / unit:.1g}'):g} {name}"


def size(amount: float) -> str:
    unit, name = (1e9, "GB") if amount >= 1e9 else (1e6, "MB")
    return f"{float(f'{amount / unit:.2g}'):g} {name}"


def machine_memory() -> float:
    try:
        return os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    except (AttributeError, ValueError, OSError):  # Windows does not tell
        return math.inf


def require_affordable(cost: Cost, workers: int = 1) -> Cost:
    if cost.memory > machine_memory():
        raise NotCertifiedError(
            f"it needs about {size(cost.memory)} of memory, and this machine has {size(machine_memory())}"
        )
    if cost.file > 2 * LARGEST_FILE:
        raise NotCertifiedError(
            f"its certificate would have about {size(cost.file)}, and the checker reads at most {size(LARGEST_FILE)}"
        )
    if cost.seconds > LARGEST_SECONDS * workers:
        raise NotCertifiedError(
            f"it would take about {duration(cost.seconds)}, and the limit is a day for each job"
        )
    return cost


def announce(cost: Cost) -> None:
    if cost.seconds > LONG_SECONDS and sys.stderr:
        memory = f", and {size(cost.memory)} of memory" if cost.memory > 5e8 else ""
        clear_progress()
        print(
            f"certify: this will take roughly {duration(cost.seconds)} of processor time{memory}.",
            file=sys.stderr,
            flush=True,
        )
