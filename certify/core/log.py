"""The steps of the search, for the logger "certify"."""

import sys

LOGGER = "certify"


def log_step(message: str, *values: object) -> None:
    # Nobody can be listening before `logging` is imported, and importing it would slow every start.
    if logging := sys.modules.get("logging"):
        logging.getLogger(LOGGER).info(message, *values)
