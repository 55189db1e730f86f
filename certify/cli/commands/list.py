"""certify list"""

import argparse

from certify.api.operators import operators


def configure(parser: argparse.ArgumentParser) -> None:
    """It takes no options."""


def run(options: argparse.Namespace) -> int:
    print(*operators(), sep="\n")
    return 0
