"""The option that shows the steps of the search."""

import argparse
from collections.abc import Iterator
from contextlib import contextmanager

from certify.core.log import LOGGER


def add_verbose(parser: argparse.ArgumentParser) -> None:
    # With a default, the parser of a picture would undo the option when it comes before the picture's name.
    parser.add_argument(
        "--verbose", action="store_true", default=argparse.SUPPRESS, help="show the steps of the search"
    )


@contextmanager
def showing_steps(options: argparse.Namespace) -> Iterator[None]:
    """They go to standard error, so that the results stay as they are."""
    if "verbose" not in options:
        yield
        return
    import logging

    logger, handler = logging.getLogger(LOGGER), logging.StreamHandler()
    handler.setFormatter(logging.Formatter("%(name)s [%(relativeCreated)6d ms] %(message)s"))
    level = logger.level
    logger.addHandler(handler)
    logger.setLevel(logging.INFO)
    try:
        yield
    finally:
        logger.removeHandler(handler)
        logger.setLevel(level)
